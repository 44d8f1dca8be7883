"""Which dataset and region each row of a plain table belongs to."""

import re

import polars as pl

from ...base.i18n import say
from ...domain.datasets import DATASETS
from ...domain.regions import community_code, reference_table
from .. import limits
from ..parsing.faults import some
from ..parsing.labels import TOTALS
from ..parsing.table import Table
from ..parsing.text import bare, tidy

_LONGEST_NAME = 200
_WHOLE = (TOTALS - {"t"}) | {
    "total nacional",
    "nacional",
    "national",
    "all regions",
    "total general",
}
_SPAIN = {"es", "esp", "espana", "spain", "total espana"}
_NUTS_1 = re.compile("es[12456]")

Names = dict[tuple[str, str], str]


def regions(table: Table, columns: dict[str, str]) -> tuple[list[pl.Series], Names]:
    """The `dataset` and `region` columns, and the names that the file gives its regions."""
    column = columns["region"]
    limits.check("regions", table.labels(column).len())
    if "dataset" in columns:
        return _as_stated(table, columns)
    _leave_out_wholes(table, column)
    labels = _labels(table, column)
    codes = [_community(label, column) for label in labels]
    if not all(codes):
        # Among provinces or towns, Valencia is not the community.
        codes = [None if bare(n) == "valencia" else c for n, c in zip(labels, codes, strict=True)]
        if taken := [label for label, code in zip(labels, codes, strict=True) if code]:
            table.notes.append(say("file.note.two_datasets", regions=some(taken)))
    spellings = {label.casefold(): label for label in reversed(labels)}
    found = {
        "dataset": ["spain" if code else "own" for code in codes],
        "region": [c or spellings[n.casefold()] for n, c in zip(labels, codes, strict=True)],
    }
    places = pl.DataFrame(found, dict.fromkeys(found, pl.Categorical))
    return [table.spread(column, part).alias(part.name) for part in places], {}


def _as_stated(table: Table, columns: dict[str, str]) -> tuple[list[pl.Series], Names]:
    column = columns["region"]
    dataset = table.decode(
        columns["dataset"], lambda n: bare(n) if bare(n) in DATASETS else None, pl.Categorical()
    )
    labels = _labels(table, column)
    written, community, code = (
        table.spread(column, pl.Series(meanings, dtype=pl.Categorical))
        for meanings in (labels, [*map(community_code, labels)], [*map(str.upper, labels)])
    )
    if (strangers := (dataset == "spain") & community.is_null()).any():
        cells = table.rows[column].filter(strangers).cast(pl.String).unique()
        raise table.fault(column, cells, "file.not_a_community")
    region = community.zip_with(dataset == "spain", written.zip_with(dataset == "own", code))
    places = [dataset.alias("dataset"), region.alias("region")]
    names = {}
    if columns.get("name", column) != column:
        named = pl.DataFrame([*places, table.rows[columns["name"]].alias("name")]).unique()
        for of, key, cell in sorted(named.rows()):
            name = _unguarded(table, tidy(cell))
            if name and name != key and DATASETS[of].region_name(key).en == key:
                names[of, key] = name
    return places, names


def _labels(table: Table, column: str) -> list[str]:
    return table.meanings(
        column, lambda label: _unguarded(table, label) if 0 < len(label) <= _LONGEST_NAME else None
    )


def _unguarded(table: Table, label: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running a CSV download's text."""
    return label if table.from_workbook else re.sub(r"^'(?='*[=+\-@])", "", label)


def _community(label: str, column: str) -> str | None:
    if label.isdecimal() and column.startswith(("comunidad", "ccaa")):
        by_number = {int(row["ine"]): row["region"] for row in reference_table("communities")}
        return by_number.get(int(label))
    return community_code(label)


def _leave_out_wholes(table: Table, column: str) -> None:
    """A total beside its regions would be summed with them."""
    labels = table.labels(column).to_list()
    of_spain = any(map(community_code, labels))

    def is_whole(label: str) -> bool:
        name = bare(label)
        return name in _WHOLE or (of_spain and (name in _SPAIN or bool(_NUTS_1.fullmatch(name))))

    wholes = list(filter(is_whole, labels))
    if wholes and len(wholes) < len(labels):
        table.notes.append(say("file.note.wholes", regions=some(wholes)))
        table.keep(~table.decode(column, is_whole, pl.Boolean()))
