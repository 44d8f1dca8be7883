"""The plain tables of deaths and of population, and the app's own downloads of them."""

from typing import Any

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import catalogue, say
from ...domain.batch import Batch
from ...domain.quality import STATUS_COLUMNS
from ...domain.stated_reading import IGNORE, StatedReading
from ..parsing.faults import Unclear, refuse, some, where
from ..parsing.labels import TOTALS
from ..parsing.row_checks import checked_deaths, checked_population
from ..parsing.table import Table
from ..parsing.text import bare
from ..parsing.unknown_sex import with_unknown_sex
from .age_column import fitted_ages, note_partial_ages
from .column_names import Columns, columns_of, named, vocabulary, words_of
from .count_columns import check_counts, read_counts
from .place_columns import Places, find_places, leave_out_wholes
from .region_columns import regions
from .sex_column import plain_sexes
from .time_columns import DATED, TIMES, reference_dates, settled
from .unread_columns import check_unread
from .weekly_rows import weekly

_YES = {"true", "1", "1.0", "yes", "y", "si", "s", "verdadero", "x"}
_NO = {"false", "0", "0.0", "no", "n", "falso", ""}


def recognises(table: Table) -> bool:
    columns = columns_of(table)
    return _is_result(table) or not (_lacking(columns) or is_of_epidemic(table))


def read_table(table: Table) -> Batch:
    if _is_result(table):
        raise BadRequest("file.result")
    is_download = {"dataset", "simulated"} <= set(table.columns)
    columns, places = _understood(table, is_download=is_download)
    whose, names = regions(table, columns, places)
    rows = table.rows.select(
        "line",
        *whose,
        plain_sexes(table, columns.get("sex")),
        *fitted_ages(table, columns.get("age"), as_written=is_download),
        *_marks(table, columns),
    )
    found: dict[str, Any] = {}
    if column := columns.get("deaths"):
        deaths = rows.with_columns(deaths=read_counts(table, column, is_download=is_download))
        found["deaths"] = checked_deaths(weekly(deaths, table, columns), "file", table.notes)
        _remark_on_sum(found["deaths"], table)
    if column := columns.get("population"):
        people = rows.with_columns(
            population=read_counts(table, column, is_download=is_download),
            date=reference_dates(table, columns),
        )
        people = with_unknown_sex(people, ("date",), "population", table.notes)
        found["population"] = checked_population(people, "file")
    for counted in found.values():
        note_partial_ages(counted, table)
    return Batch(table.origin, **found, names=names, notes=tuple(dict.fromkeys(table.notes)))


def _understood(table: Table, *, is_download: bool) -> tuple[Columns, Places]:
    """Settle what each column is, and leave only the rows that are counts of their own."""
    columns = columns_of(table)
    if twice := [column for column in columns.values() if f"{column} #2" in table.columns]:
        namesakes = [name for name in table.columns if name.partition(" #")[0] == twice[0]]
        raise Unclear("file.column_twice", _one_of(table, namesakes), column=table.title(twice[0]))
    _leave_out_sums(table, columns)
    columns = settled(table, columns)
    if needs := _lacking(columns):
        raise BadRequest("file.lacks", found=some(table.header), columns="; ".join(needs))
    places = find_places(table)
    columns["region"] = places.column
    if columns.get("name") == places.column or not (table.dataset or "dataset" in columns):
        columns.pop("name", None)
    for role, column in columns.items():
        table.read_as(column, role)
    check_counts(table, columns)
    key = [columns[role] for role in ("dataset", "sex", "age", *TIMES) if role in columns]
    known = {"time"} if columns.keys() & {*TIMES} - {"year"} else set()
    doubles = [c for level in places.levels.values() for c in named(table, level, "places")]
    check_unread(
        table, [*reversed(places.levels), *key], known | columns.keys() & {"sex", "age"}, doubles
    )
    # Datasets are never summed together, so Spain in one is no total of regions in another.
    if not is_download and ("dataset" not in columns or table.labels(columns["dataset"]).len() < 2):
        leave_out_wholes(table, places)
    return columns, places


def _one_of(table: Table, columns: list[str]) -> list[StatedReading]:
    """For each of these columns, the reading that leaves out the others."""
    return [
        StatedReading({IGNORE: [table.reference(other) for other in columns if other != kept]})
        for kept in columns
    ]


def _lacking(columns: Columns) -> list[str]:
    has = columns.keys()
    dated = bool(has & {"week", "period", *DATED}) or has >= {"year", "month", "day"}
    needs = {
        "region": "region" in has,
        "year + week / date": dated or ("year" in has and "deaths" not in has),
        "deaths / population": bool(has & {"deaths", "population"}),
    }
    return [need for need, met in needs.items() if not met]


def is_of_epidemic(table: Table) -> bool:
    """Deaths beside cases are not of all causes: nor are `total_deaths` beside `total_cases`."""
    if columns_of(table).get("deaths", "deaths") in vocabulary("roles")["deaths"]:
        return table.find("cases", "casos") is not None
    return any(words_of(table, column) & {"cases", "casos"} for column in table.columns)


def _remark_on_sum(deaths: pl.DataFrame, table: Table) -> None:
    """One week is too little for the store to know that a region is the whole of the others."""
    if deaths["year"].n_unique() > 1 or deaths["week"].n_unique() > 1:
        return
    sums = deaths.group_by("region").agg(pl.sum("deaths")).filter(pl.col("deaths") > 0)
    halves = sums.filter(pl.col("deaths") * 2 == pl.sum("deaths"))["region"]
    if sums.height > 2 and halves.len():
        table.notes.append(say("file.note.equals_sum", regions=some(halves)))


def _is_result(table: Table) -> bool:
    """An indicator's download can have deaths too, but does not say of which sex and ages."""
    return set(STATUS_COLUMNS) <= set(table.columns)


def _leave_out_sums(table: Table, columns: Columns) -> None:
    """A row that says `Total` and has no time of its own sums the rows above it."""
    times = [columns[role] for role in ("year", "week", "period", *DATED) if role in columns]
    untimed = pl.any_horizontal(_among(table, column, TOTALS | {""}) for column in times)
    says_total = pl.any_horizontal(_among(table, c, TOTALS - {"t"}) for c in table.columns[:1])
    no_time = pl.all_horizontal(_among(table, column, {""}) for column in times)
    in_time = pl.any_horizontal(_among(table, column, TOTALS) for column in times)
    sums = table.rows.select(in_time | (untimed & says_total & no_time)).to_series()
    if sums.any():
        table.notes.append(say("file.note.sums", where=where(table.rows["line"].filter(sums))))
        table.keep(~sums)


def _among(table: Table, column: str, words: set[str]) -> pl.Expr:
    labels = table.labels(column)
    found = labels.filter(labels.str.to_lowercase().is_in(words)).to_list()
    return pl.col(column).is_in(found) if found else pl.repeat(False, pl.len())


def _marks(table: Table, columns: Columns) -> list[pl.Series]:
    """The status columns, and the source where the file is one of the app's downloads."""
    marks: dict[str, pl.Series] = {
        role: table.decode(columns[role], truth, pl.Boolean()).alias(role)
        for role in ("provisional", "estimated", "simulated")
        if role in columns
    }
    if "simulated" in marks:
        refuse(table.rows, marks.pop("simulated"), "file.simulated")
    if "source" in columns:
        source = table.decode(columns["source"], _source, pl.Categorical()).alias("source")
        refuse(table.rows, source == "simulation", "file.simulated")
        if "dataset" in columns:
            marks["source"] = source
    return list(marks.values())


def truth(label: str) -> bool | None:
    return bare(label) in _YES if bare(label) in _YES | _NO else None


def _source(label: str) -> str:
    return bare(label) if f"source.{bare(label)}" in catalogue() else "file"
