"""What the schema cannot know: whether the fields and parameters that a chart names exist."""

import re

import altair as alt

from core.charts.export import standalone
from core.charts.tooltips import ROW

_TOKEN = re.compile(
    r"""datum(?:\.|\[['"])(?P<field>\w+)(?:['"]\])?
    | "(?:\\.|[^"\\])*" | '(?:\\.|[^'\\])*'       # text names nothing
    | (?<![\w.])(?P<parameter>[A-Za-z_]\w*)\b(?!\()  # nor does a function""",
    re.VERBOSE,
)
_BUILT_IN = {"datum", "null", "true", "false", "width", "height", "background"}
_EXPRESSIONS = ("expr", "test", "filter", "calculate", "and", "or", "not")
_FIELDS = ("field", "fields", "groupby")


def to_altair(figure):
    """Fails unless the figure is valid Vega-Lite that names only what it has."""
    spec = figure.vega_lite() | {"datasets": figure.shapes}
    assert set(figure.values) <= {param["name"] for param in spec["params"]}
    check_names(spec, figure.data)
    return alt.Chart.from_dict(standalone(figure, 800, 480))


def check_names(spec, frames):
    """Fails if a view names a field that its data lack, or a parameter that has no value."""
    columns = {name: set(rows.columns) for name, rows in frames.items()}
    for name, shapes in spec.get("datasets", {}).items():
        if name not in frames:
            columns[name] = {f"properties.{key}" for key in shapes["features"][0]["properties"]}
    params = {param["name"] for param in spec["params"] if {"value", "select"} & set(param)}
    selections = [param for param in spec["params"] if "select" in param]

    def check(part, fields):
        for kind, name in _names(part):
            known = fields if kind == "field" else params | _BUILT_IN
            assert name in known, f"no {kind} {name!r} among {sorted(known)}"

    def visit(view, fields, encoding):
        fields = set(columns[view["data"]["name"]] if "data" in view else fields)
        for step in view.get("transform", []):
            if "lookup" in step:
                source = step["from"]
                check({"field": step["lookup"]}, fields)
                copied = source.get("fields", [])
                check({"field": [source["key"], *copied]}, columns[source["data"]["name"]])
                fields |= set(copied or [step["as"]])
            elif "aggregate" in step:
                check(step, fields)
                fields = {*step.get("groupby", []), *(one["as"] for one in step["aggregate"])}
            else:
                assert {"filter", "calculate"} & set(step), f"cannot check {step}"
                check(step, fields)
                fields |= {step["as"]} if "as" in step else set()
        encoding = encoding | view.get("encoding", {})
        check(view.get("facet"), fields)
        if "mark" in view:
            own = [one for one in selections if view.get("name") in one.get("views", [None])]
            check([view["mark"], encoding, own], fields)
        for child in [view["spec"]] if "spec" in view else view.get("layer", []):
            visit(child, fields, encoding)

    visit(spec, set(), {})


def _names(part, key=None):
    """Each `("field", name)` and `("parameter", name)` in a part of a specification."""
    if isinstance(part, dict):
        for inner, value in part.items():
            yield from _names(value, inner)
    elif isinstance(part, list):
        for value in part:
            yield from _names(value, key)
    elif key in _FIELDS:
        yield "field", part
    elif key == "param":
        yield "parameter", part
    elif key in _EXPRESSIONS:
        tokens = _TOKEN.finditer(part.replace(ROW, "datum"))
        yield from (
            (token.lastgroup, token[token.lastgroup]) for token in tokens if token.lastgroup
        )
