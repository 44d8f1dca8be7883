"""Running pages without a browser."""

import json
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple
from unittest.mock import patch

import polars as pl
from streamlit.testing.v1 import AppTest

from core.base.errors import MonitorError
from pages.widgets.page import Page
from tests.charts.validation import check_names

ROOT = Path(__file__).resolve().parents[2]
# The app has no custom components, and looking through every package for some takes longer than
# most pages do.
_SEARCH_FOR_COMPONENTS = (
    "streamlit.testing.v1.app_test.BidiComponentManager.discover_and_register_components"
)


class Chart(NamedTuple):
    """What the browser is sent."""

    spec: dict
    data: dict[str, pl.DataFrame]


def open_page(name, *refused, **view):
    """Run a page with this view in its URL. See `rerun`."""
    return rerun(page_at(name, **view), *refused)


def page_at(name, **view):
    """A page that has not run yet."""
    app = AppTest.from_file(str(ROOT / "streamlit_app.py"), default_timeout=90)
    if name != "overview":
        app.switch_page(f"pages/{name}.py")
    app.query_params.update(view)
    return app


def rerun(app, *refused):
    """Fail unless the errors that the page explains are just those with the keys `refused`."""
    errors = refusals(app)
    assert {error.key for error in errors} == set(refused), [(e.key, str(e)) for e in errors]
    return app


def refusals(app):
    """Run a page, and return the errors that it shows in place of a part of itself.

    Fails on any other exception, and on a chart that names what its data lack.
    """
    errors, explaining = [], Page.explaining

    @contextmanager
    def recording(page):
        with explaining(page):
            try:
                yield
            except MonitorError as error:
                errors.append(error)
                raise

    with patch.object(Page, "explaining", recording), patch(_SEARCH_FOR_COMPONENTS):
        app.run()
    assert not app.exception, (
        app.exception[0].value + "\n" + "\n".join(app.exception[0].stack_trace)
    )
    for chart in charts(app):
        check_names(*chart)
    return errors


def unfold(app):
    """From the next run on, draw the folded controls too."""
    for panel in ("", "b_"):
        app.session_state[f"{panel}unfolded"] = True
    return app


def control(app, label):
    """The widget with this label. Like a reader, it unfolds the filters if it must."""
    found = _labelled(app, label) or _labelled(unfold(app).run(), label)
    return found[0]


def _labelled(app, label):
    kinds = (
        "selectbox",
        "multiselect",
        "slider",
        "toggle",
        "button_group",
        "number_input",
        "button",
    )
    return [widget for kind in kinds for widget in app.get(kind) if widget.label == label]


def words(app):
    """All the prose on the page, without Markdown's escapes."""
    kinds = (
        "title",
        "header",
        "subheader",
        "markdown",
        "caption",
        "info",
        "warning",
        "error",
        "success",
    )
    prose = "\n".join(item.value for kind in kinds for item in app.get(kind))
    return prose.replace(":color[]", "").replace("\\", "")


def charts(app):
    return [
        Chart(
            json.loads(chart.proto.spec),
            {one.name: pl.read_ipc_stream(one.data.data) for one in chart.proto.datasets},
        )
        for chart in app.get("vega_lite_chart")
    ]
