"""INE's JSON: series of population or of weekly deaths, with or without their metadata."""

import datetime as dt
import re
from collections.abc import Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import Text, say
from ...domain.ages import ALL_AGES, Band
from ...domain.batch import DEATHS, Batch
from ...domain.periods import YEARS
from ...domain.regions import province_code
from ..parsing.faults import refuse
from ..parsing.labels import TOTALS, parse_age, parse_sex
from ..parsing.numbers import LARGEST
from ..parsing.text import bare, quoted
from . import common

_NEUTRAL = TOTALS | {"numero", "dato base", "personas", "poblacion", "semanal", "total nacional"}
_DEATHS = re.compile(r"(numero de |estimacion de (las )?)?defunciones( semanales| estimadas)*")
_COLUMNS = {name: DEATHS[name] for name in ("region", "sex", "age_from", "age_to")} | {
    "entry": pl.UInt32(),
    "date": pl.Date(),
    "count": pl.Float64(),
    "provisional": pl.Boolean(),
}


class _Whose(NamedTuple):
    region: str
    sex: str
    band: Band


def recognises(document: Any) -> bool:
    series = document if isinstance(document, list) else [document]
    return all(isinstance(one, dict) and one.keys() & {"Data", "COD"} for one in series)


def read_document(document: Any, origin: str) -> Batch:
    """A reply's population or weekly deaths. A reply without series gives an empty batch."""
    notes: list[Text] = []
    return common.to_batch(cells(document, notes), origin, notes, zeros_omitted=True)


def cells(document: Any, notes: list[Text], *, weekly: bool = False) -> pl.DataFrame:
    """The rows for `common.to_batch`. With `weekly`, the periods are known to be weeks."""
    series = document if isinstance(document, list) else [document]
    try:
        # Judged on all series together: one whose zeros are omitted may have a single point.
        weekly = weekly or any(map(_is_weekly, series))
        measures = [_measure(one, weekly) for one in series]
        measure = next(filter(None, measures), None)
        if series and measure is None:
            raise BadRequest("file.other_ine_table", table=quoted(series[0].get("Nombre"), 160))
        of_deaths = measure == "deaths"
        provinces = _names_provinces(series, of_deaths)
        whose = [_whose(one, provinces) for one in series]
        some_point = next((one["Data"][0] for one in series if one.get("Data")), None)
        blank = [some_point | {"Valor": None}] if some_point else []
        found = [
            (who.region, who.sex, *who.band, entry, *_cell(point, of_deaths))
            for entry, (one, who, kind) in enumerate(zip(series, whose, measures, strict=True), 1)
            if who and kind == measure
            for point in one.get("Data") or blank
        ]
        rows = pl.DataFrame(found, _COLUMNS, orient="row")
    except (LookupError, TypeError, ValueError, AttributeError, OverflowError, OSError) as error:
        raise BadRequest("file.bad_structure", format="INE") from error
    if left := whose.count(None):
        notes.append(say("file.note.other_series", count=left))
    count, date = pl.col("count"), pl.col("date")
    refuse(rows, count < 0, "file.negative_count")
    refuse(rows, count > LARGEST, "file.bad_count")
    return rows.with_columns(
        count.fill_nan(None).alias(measure or "deaths"),
        year=date.dt.iso_year().cast(pl.Int16),
        week=date.dt.week().cast(pl.Int16),
    )


def _names_provinces(series: list[Mapping[str, Any]], of_deaths: bool) -> bool:
    """Whether names without metadata are provinces'. A table of smaller places is refused.

    Towns have the names of provinces and of communities, and must not pass for either.
    """
    parts = [_parts(one) for one in series]
    variables = {variable for some in parts for variable, _ in some}
    if any("comunidad" in name or common.PROVINCES.fullmatch(name) for name in variables):
        return False
    # Without metadata, a series that names no known territory is some other place's.
    elsewhere = variables == {""} and not all(
        any(_is_territory(label) for _, label in some) for some in parts
    )
    if (elsewhere and of_deaths) or any(map(common.SMALLER_PLACES.search, variables)):
        raise BadRequest("ine.smaller_places")
    return not elsewhere and any(common.is_province(label) for some in parts for _, label in some)


def _is_territory(label: str) -> bool:
    return bare(label) != "total" and common.territory(label, provinces=True) is not None


def _parts(series: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Each variable with its value. Without metadata, the name's parts come in any order."""
    if series.get("MetaData"):
        return [
            (
                bare(one.get("T3_Variable") or one.get("Variable", {}).get("Nombre", "")),
                one["Nombre"],
            )
            for one in series["MetaData"]
        ]
    return [("", part) for part in re.split(r"\.(?:\s+|$)", series["Nombre"].strip()) if part]


def _is_weekly(series: Mapping[str, Any]) -> bool:
    points = series.get("Data") or ()
    days = sorted(_day(point["Fecha"]) for point in points)
    return (
        any(map(_named_week, points))
        or any((later - earlier).days == 7 for earlier, later in pairwise(days))
        or any("semanal" in bare(label) for _, label in _parts(series))
    )


def _measure(series: Mapping[str, Any], weekly: bool) -> str | None:
    words = {bare(label) for _, label in _parts(series)}
    if int(series.get("FK_Escala", 1)) != 1 or (series.get("T3_Escala") or "").strip():
        return None
    if "poblacion" in words:
        return "population"
    of_deaths = "dato base" in words or any(map(_DEATHS.fullmatch, words))
    return "deaths" if weekly and of_deaths else None


def _whose(series: Mapping[str, Any], provinces: bool) -> _Whose | None:
    """None for a town, one nationality, a running total or any other breakdown."""
    region, sex, band = common.NATION, "T", ALL_AGES
    for variable, label in _parts(series):
        if bare(label) in _NEUTRAL or _DEATHS.fullmatch(bare(label)):
            continue
        among_provinces = bool(common.PROVINCES.fullmatch(variable)) if variable else provinces
        is_place = among_provinces or re.search(
            "^$|comunidad|nacional$|territori|residen", variable
        )
        if (
            is_place
            and (found := common.territory(label, provinces=among_provinces))
            and (variable or bare(label) != "espana")
        ):
            stands = region == common.NON_RESIDENT or province_code(region)  # before its community
            region = region if stands and found != common.NON_RESIDENT else found
        elif found := parse_sex(label):
            sex = found
        elif re.search("^$|edad|simple|grupo|intervalo", variable) and (age := parse_age(label)):
            band = age
        else:
            return None
    return _Whose(region, sex, band)


def _cell(point: Mapping[str, Any], weekly: bool) -> tuple[dt.date, float | None, bool]:
    week = _named_week(point) if weekly else None
    day = dt.date.fromisocalendar(int(point["Anyo"]), week, 4) if week else _day(point["Fecha"])
    if day.year not in YEARS:
        raise ValueError("an implausible date")
    status = point.get("T3_TipoDato") or (point.get("TipoDato") or {}).get("Nombre")
    provisional = bare(status) != "definitivo" if status else int(point.get("FK_TipoDato", 1)) != 1
    value = point.get("Valor")
    return day, None if value in (None, "") else float(value), provisional


def _named_week(point: Mapping[str, Any]) -> int | None:
    match = re.fullmatch(r"(?:sm|semana) ?(\d\d?)", bare(str(point.get("T3_Periodo", ""))))
    return int(match[1]) if match and "Anyo" in point else None


def _day(stamp: str | float) -> dt.date:
    """The day of a midnight in Madrid, which in UTC is still the day before."""
    if isinstance(stamp, str) and not stamp.lstrip("-").isdecimal():
        moment = dt.datetime.fromisoformat(stamp.strip())
        moment = moment.astimezone(dt.UTC) if moment.tzinfo else moment
    else:
        moment = dt.datetime(1970, 1, 1) + dt.timedelta(milliseconds=float(stamp))
    return (moment + dt.timedelta(hours=12)).date()
