"""The plain tables of deaths and of population, and the app's own downloads of them."""

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import catalogue, say
from ...domain.ages import ALL_AGES, OPEN, UNKNOWN_AGE, Band, format_ages, merged
from ...domain.batch import Batch
from ...domain.quality import STATUS_COLUMNS
from ..parsing.faults import refuse, some, where
from ..parsing.labels import TOTALS, ages, sexes
from ..parsing.numbers import Doubt, counts
from ..parsing.row_checks import checked_deaths, checked_population
from ..parsing.table import Table
from ..parsing.text import bare
from .region_columns import regions
from .time_columns import reference_dates, weekly

NAMES = {
    "region": "region|region code|codigo region|comunidad|comunidad autonoma|ccaa|nuts2|geo|area"
    "|territorio|zona|provincia|municipio|country|pais|region name",
    "sex": "sex|sexo|gender|genero",
    "age": "age|edad|age group|age band|ages|grupo de edad|grupo edad|edades",
    "year": "year|ano|iso year|ano iso|anio|anyo",
    "week": "week|semana|iso week|semana iso|year week",
    "date": "date|fecha|week starting|week ending|reference date",
    "month": "month|mes",
    "day": "day|dia",
    "deaths": "deaths|defunciones|muertes|fallecidos|fallecimientos|number of deaths"
    "|numero de defunciones",
    "population": "population|poblacion|habitantes|residents|residentes",
    "dataset": "dataset|conjunto de datos",
    "name": "region name",
    "source": "source|fuente",
    "provisional": "provisional",
    "estimated": "estimated|estimado",
    "simulated": "simulated|simulado",
}
_YES = {"true", "1", "1.0", "yes", "y", "si", "s", "verdadero", "x"}
_NO = {"false", "0", "0.0", "no", "n", "falso", ""}


def columns_of(table: Table) -> dict[str, str]:
    """The table's column for each of the `NAMES` that it has."""
    found = {role: table.find(*names.split("|")) for role, names in NAMES.items()}
    if found["day"] and not found["month"] and not found["date"]:
        found["date"] = found["day"]
    return {role: column for role, column in found.items() if column}


def lacking(table: Table) -> list[str]:
    """What the header would need in order to be that of a plain table."""
    has = columns_of(table).keys()
    dated = "date" in has or has >= {"year", "month", "day"} or "week" in has
    needs = {
        "region": "region" in has,
        "year + week / date": dated or ("year" in has and "deaths" not in has),
        "deaths / population": bool(has & {"deaths", "population"}),
    }
    return [need for need, met in needs.items() if not met]


def recognises(table: Table) -> bool:
    # Deaths beside cases are those of an epidemic, not of all causes.
    return _is_result(table) or not (lacking(table) or table.find("cases", "casos"))


def read_table(table: Table) -> Batch:
    if _is_result(table):
        raise MonitorError("file.result")
    columns = columns_of(table)
    if twice := [column for column in columns.values() if f"{column} #2" in table.columns]:
        raise MonitorError("file.column_twice", column=table.title(twice[0]))
    if others := [c for c in table.columns if c not in columns.values() and c[0] != "#"]:
        table.notes.append(say("file.note.ignored_columns", columns=some(map(table.title, others))))
    _leave_out_sums(table, columns)
    places, names = regions(table, columns)
    rows = table.rows.select(
        "line",
        *places,
        sexes(table, columns.get("sex")),
        *ages(table, columns.get("age")),
        *_marks(table, columns),
    )
    rows = _with_open_age(rows, table)
    doubt: Doubt = "refuse"
    if columns.keys() >= {"dataset", "simulated"}:  # one of the app's own downloads
        doubt = "comma" if table.separator == ";" else "point"
    found: dict[str, pl.DataFrame] = {}
    for measure in (name for name in ("deaths", "population") if name in columns):
        values = counts(table, columns[measure], doubt).alias(measure)
        if values.has_nulls():
            lines = where(rows["line"].filter(values.is_null()))
            table.notes.append(say("file.note.missing", where=lines))
        if measure == "deaths":
            weeks = weekly(rows.with_columns(values), table, columns)
            found[measure] = checked_deaths(weeks, "file", table.notes)
        else:
            dated = rows.with_columns(values, date=reference_dates(table, columns))
            found[measure] = checked_population(dated, "file")
    return Batch(table.origin, **found, names=names, notes=tuple(table.notes))  # type: ignore[arg-type]


def _is_result(table: Table) -> bool:
    """An indicator's download can have deaths too, but does not say of which sex and ages."""
    return set(STATUS_COLUMNS) <= set(table.columns)


def _leave_out_sums(table: Table, columns: dict[str, str]) -> None:
    """A row that says `Total` and has no time of its own sums the rows above it."""
    times = [columns[role] for role in ("year", "week", "date") if role in columns]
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


def _marks(table: Table, columns: dict[str, str]) -> list[pl.Series]:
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


def _with_open_age(rows: pl.DataFrame, table: Table) -> pl.DataFrame:
    """Take a last age of 100 or more as open, and say so if the ages make no whole."""
    bands = {Band(*band) for band in rows.select("age_from", "age_to").unique().rows()}
    bands.discard(UNKNOWN_AGE)
    last = max(bands - {ALL_AGES}, key=lambda band: band.age_to, default=ALL_AGES)
    if 100 <= last.age_to < OPEN and "dataset" not in table.columns:
        opened = Band(last.age_from, OPEN)
        table.notes.append(say("file.note.opened", last=str(last), band=str(opened)))
        rows = rows.with_columns(pl.col("age_to").replace(last.age_to, OPEN))
        bands.add(opened)
    if bands and merged(bands) != (ALL_AGES,):
        table.notes.append(say("file.note.partial_ages", ages=format_ages(merged(bands))))
    return rows
