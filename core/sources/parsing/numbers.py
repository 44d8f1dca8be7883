"""Numbers in any usual spelling. A column's other cells say what `1.234` means."""

from typing import Literal

import polars as pl

from .table import Table

MISSING = ["", ":", ".", "..", "...", "-", "–", "—", "na", "n/a", "#n/a", "#n/d", "n.d.", "nd"]
MISSING += ["nan", "null", "none"]
LARGEST = 1e11

Doubt = Literal["refuse", "thousands", "point", "comma"]
"""What `1.234` and `1,234` are when no other cell shows it: an error, both 1234, or whichever
follows from the point or the comma being the decimal mark."""


def as_published(table: Table) -> Doubt:
    """For a provider that writes decimal points, unless a spreadsheet has evidently been at it."""
    return "point" if table.separator == "," else "refuse"


def numbers(table: Table, column: str, doubt: Doubt = "refuse") -> pl.Series:
    """A column's numbers, null where they are missing."""
    return table.spread(column, label_values(table, column, doubt))


def counts(table: Table, column: str, doubt: Doubt = "refuse") -> pl.Series:
    """Numbers of people, which are never negative."""
    table.read_as(column, "count")
    values = label_values(table, column, doubt)
    _refuse(table, column, values < 0, "file.negative")
    _refuse(table, column, values > LARGEST, "file.bad_number")
    return table.spread(column, values.abs())


def whole_numbers(table: Table, column: str) -> pl.Series:
    """Years, weeks and the like, which no row may lack."""
    values = label_values(table, column, "thousands")
    _refuse(table, column, table.labels(column) == "", "file.empty_cell")
    unfit = values.is_null() | (values != values.round()) | (values.abs() > 9999)
    _refuse(table, column, unfit, "file.bad_label")
    return table.spread(column, values.cast(pl.Int16))


def are_numbers(labels: pl.Series) -> bool:
    """Whether cells look like numbers, in whichever spelling, or like missing ones."""
    return bool(look_like_numbers(labels).all())


def look_like_numbers(labels: pl.Series) -> pl.Series:
    digits = labels.str.contains(r"^['+−-]?[.,]?\d[\d.,'’\s]*([eE][+-]?\d+)? ?%?$")
    return digits | labels.str.to_lowercase().is_in(MISSING)


def label_values(table: Table, column: str, doubt: Doubt) -> pl.Series:
    """The number that each of a column's `labels` is, null where it is missing."""
    labels = table.labels(column)
    if labels.str.contains(r"^([0-9]{1,15}(\.([0-9]{1,2}|[0-9]{4,}))?|0\.[0-9]+)?$").all():
        values = labels.cast(pl.Float64, strict=False)
        if doubt != "thousands" or (values == values.round()).all():
            return values
    text = (
        labels.str.normalize("NFKC")
        .str.to_lowercase()
        .str.strip_chars(" '\x00\u200b\ufeff")
        .str.replace("−", "-")
    )
    spaced = text.str.contains(r"^[+-]?[0-9]{1,3}([ '’][0-9]{3})+([.,][0-9]*)?$")
    text = text.str.replace_all("[ '’]", "").zip_with(spaced, text)
    point, comma = _read(text, ".", ","), _read(text, ",", ".")
    unread = point.is_null() & comma.is_null() & ~text.is_in(MISSING)
    _refuse(table, column, unread, "file.bad_number")
    only_point = point.is_not_null() & comma.is_null()
    only_comma = comma.is_not_null() & point.is_null()
    if only_point.any() and only_comma.any():
        _refuse(table, column, min(only_point, only_comma, key=pl.Series.sum), "file.mixed_marks")
    if only_comma.any():
        return comma
    if doubt == "thousands" and only_point.any():
        # A program that takes 4.820 for a decimal saves it as 4.82, or leaves it beside 4.0.
        for suspects in (only_point, point.is_not_null()):
            _refuse(table, column, suspects & (point != point.round()), "file.not_whole")
    if only_point.any() or doubt == "point":
        return point
    if doubt == "refuse":
        _refuse(table, column, point != comma, "file.ambiguous_number")
    return point.zip_with(point > comma, comma) if doubt == "thousands" else comma


def _read(text: pl.Series, decimal: str, thousands: str) -> pl.Series:
    """The values of those cells that are well formed with these marks."""
    fraction = f"([{decimal}][0-9]*)?"
    grouped = f"[1-9][0-9]{{0,2}}([{thousands}][0-9]{{3}})+{fraction}"
    fits = text.str.contains(f"^[+-]?([0-9]*{fraction}(e[+-]?[0-9]{{1,2}})?|{grouped})$")
    digits = text.str.replace_all(thousands, "", literal=True).str.replace(",", ".", literal=True)
    return digits.cast(pl.Float64, strict=False).set(~fits, None)


def _refuse(table: Table, column: str, faulty: pl.Series, key: str) -> None:
    if faulty.any():
        raise table.fault(column, table.labels(column).filter(faulty), key)
