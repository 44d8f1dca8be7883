"""A column that is not read must not change what a row means."""

import re
from collections.abc import Collection, Sequence

import polars as pl

from ...base.i18n import say
from ...domain.stated_reading import IGNORE, StatedReading
from ..parsing.faults import Unclear, some, where
from ..parsing.labels import TOTALS, parse_age, parse_sex
from ..parsing.numbers import are_numbers
from ..parsing.row_checks import may_repeat
from ..parsing.table import Table
from ..parsing.text import bare, tidy
from .column_names import named, vocabulary, words, words_of

_WHOLE = re.compile(
    r"(\S+ )?(all|total|todas|todos|toutes|alle|both|ambos)( las| los)?"
    r"[ _-](causes?|causas|ursachen|ages|edades|sexes|sexos|deaths|defunciones)|a00-y[89]\d"
)
_SAMPLE = 200
_VALUES_OFFERED = 30


def check_unread(
    table: Table,
    key: Sequence[str],
    known: Collection[str] = ("time",),
    doubles: Collection[str] = (),
) -> None:
    """Refuse a column that tells rows apart, or says that they count a part of the people.

    Where such a column has totals, those rows are read instead. `key` are the columns that say
    whose and when a row is, the region first, and `known` the kinds of part (age, sex, time) that
    they settle. `doubles` are columns that name the same places in another way.
    """
    suspects = [column for column in table.unread() if not _is_aside(table, column)]
    for column in suspects:
        part = None if column in doubles else _part(table, column, key[0])
        if part and part not in known and not _keep_totals(table, column):
            labels = table.labels(column).filter(table.labels(column) != "")
            raise table.fault(column, labels, f"file.part.{part}", _mends(table, column, part))
    if suspects and may_repeat(table.rows, list(key)):
        for column in suspects:
            if _told_apart(table, key, column).len():
                _keep_totals(table, column)
        telling = {c: lines for c in suspects if (lines := _told_apart(table, key, c)).len()}
        if telling:
            raise _tells_apart(table, telling)
    if unread := [column for column in table.unread() if column[0] != "#"]:
        titles = some(map(table.title, unread))
        table.notes.append(say("file.note.ignored_columns", columns=titles))


def _each_value(table: Table, column: str) -> list[StatedReading]:
    """For each of a column's first values, the reading that picks its rows."""
    values = table.labels(column).head(_VALUES_OFFERED)
    return [StatedReading(where=[(table.reference(column), tidy(value))]) for value in values]


def _tells_apart(table: Table, telling: dict[str, pl.Series]) -> Unclear:
    """The refusal for these columns, each with the lines that it tells apart."""
    lines = where(pl.concat(telling.values()))
    if any((table.labels(deaths) == "1").all() for deaths in named(table, "deaths")):
        is_list = StatedReading(settings={"counts": "rows"})
        return Unclear(
            "file.list_of_deaths", [is_list], where=lines, columns=some(map(table.title, telling))
        )
    # Another figure differs between variants too, but it is their label that has few values.
    column = min(
        telling, key=lambda name: (are_numbers(table.labels(name)), table.labels(name).len())
    )
    values = some(table.labels(column), _VALUES_OFFERED)
    choices = _each_value(table, column)
    return Unclear(
        "file.tells_apart", choices, where=lines, column=table.title(column), values=values
    )


def _mends(table: Table, column: str, part: str) -> list[StatedReading]:
    """The readings of a column that seems to name this kind of part."""
    header = table.reference(column)
    role = {"place": "region", "age": "age", "sex": "sex"}.get(part)
    if part == "time":
        return []
    if role is None:
        return _each_value(table, column)
    return [StatedReading({role: header}), StatedReading({IGNORE: header})]


def _is_aside(table: Table, column: str) -> bool:
    """A remark, another figure, or nothing at all."""
    header, labels = words_of(table, column), table.labels(column)
    is_figure = header & words("figure") and are_numbers(labels)
    return bool(is_figure or header & words("remark") or (labels == "").all())


def _part(table: Table, column: str, region: str) -> str | None:
    """The kind of part that a column seems to name, by its header or else by its cells."""
    header, labels = words_of(table, column), table.labels(column)
    cells = {bare(label) for label in labels.head(_SAMPLE)} - TOTALS - {""}
    if not cells:
        return None
    numeric = are_numbers(labels)
    # Numbers under `hospital` are codes, and under `hospital beds` a figure.
    beside = header - words("filler", "code") - {"from", "to", "start", "end", "min", "max"}
    for part, names in _part_words().items():
        if header & names and (not numeric or beside <= names):
            return part
    # A `health area` can also be larger than the regions, and then there are fewer of them.
    any_size = {*vocabulary("places")["area"], "region"} - {"state"}
    if header & any_size and not numeric and labels.len() >= table.labels(region).len():
        return "place"
    if all(map(parse_sex, cells)) and (cells >= {"m", "f"} or min(map(len, cells)) > 2):
        return "sex"
    if not numeric and all(re.fullmatch(r"\D*\d{1,3}\D+(\d{1,3}\D*)?|[<>].*", c) for c in cells):
        return "age" if all(map(parse_age, cells)) else None
    return None


def _part_words() -> dict[str, set[str]]:
    found = {part: set(names) for part, names in vocabulary("parts").items()}
    for part in ("age", "sex"):
        found[part] |= set(vocabulary("roles")[part])
    found["place"] |= {*vocabulary("places")["province"], *vocabulary("places")["town"]}
    return found


def _keep_totals(table: Table, column: str) -> bool:
    """Leave out the rows that are not this column's totals, if it has any."""
    labels = table.labels(column)
    totals = [n for n in labels.head(_SAMPLE) if bare(n) in TOTALS or _WHOLE.fullmatch(bare(n))]
    if len({bare(label) for label in totals}) != 1:
        return False
    is_total = table.spread(column, labels.is_in(totals))
    if not is_total.all():
        lines = where(table.rows["line"].filter(~is_total))
        table.notes.append(say("file.note.parts", where=lines, column=table.title(column)))
    table.keep(is_total)
    table.read_as(column, "totals")
    return True


def _told_apart(table: Table, key: Collection[str], column: str) -> pl.Series:
    """The lines of rows that share their `key` and differ in this column."""
    differs = pl.col(column).to_physical().n_unique().over(key) > 1
    return table.rows.select(pl.col("line").filter(differs)).to_series()
