"""What Eurostat's formats have in common: a cube of series by periods, and its codes."""

import datetime as dt
import re
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ...base.errors import BadRequest
from ...base.i18n import Text, say
from ...domain.ages import Band
from ...domain.batch import DEATHS, POPULATION, Batch
from ...domain.periods import YEARS
from ...domain.weeks import weeks_in
from ..parsing.dates import parse_week
from ..parsing.faults import some, where
from ..parsing.labels import parse_age, parse_sex
from ..parsing.row_checks import SERIES, checked_deaths, checked_population, not_begun
from ..parsing.text import bare, quoted, tidy
from .islands import as_provinces
from .labels import ESTIMATED, NUMBER, OPEN_AGE, PROVISIONAL, Areas, region, regions
from .open_ages import UNRESOLVED, check_is_population, with_open_ages

DIMENSIONS = ("freq", "unit", "sex", "age", "geo")
_OURS = re.compile(
    r"demo_(r_mwk\w*|r_mweek3|pjan|pjangroup|pjanbroad|r_d2jan|r_pjangroup|r_pjangrp3|r_pjanaggr3)"
)
_KEY = {name: DEATHS[name] for name in (*SERIES, "source")}


@dataclass(frozen=True)
class Cube:
    """The cells that have a value, each pointing at its series and its period."""

    labels: Sequence[Mapping[str, str]]
    periods: tuple[str, ...]
    series: NDArray[Any]
    period: NDArray[Any]
    values: NDArray[np.float64]
    flags: NDArray[np.uint8]
    places: NDArray[Any]
    """Each cell's line, or its entry."""
    unit: str = "line"

    def fault(self, cells: NDArray[Any], key: str, **values: object) -> BadRequest:
        return BadRequest(key, where=where(pl.Series(self.places[cells]), self.unit), **values)


def check_table(code: str | None, dimensions: Collection[str], title: str = "") -> None:
    """Refuse any table but weekly deaths and population: by its code, else by its dimensions."""
    ours = (
        _OURS.fullmatch(code.lower().partition("__custom")[0].partition("$")[0]) if code else True
    )
    unknown = sorted(set(dimensions) - set(DIMENSIONS))
    if code and ours and unknown:
        table, names = quoted(code, 160), some(unknown)
        raise BadRequest("eurostat.unknown_dimension", table=table, dimensions=names)
    if not ours or "geo" not in dimensions or unknown:
        name = f"{title} [{code}]" if title and code else title or code or ", ".join(dimensions)
        raise BadRequest("file.other_table", table=quoted(name, 160))


def is_row_number(title: str) -> bool:
    """Whether this is the column that R or pandas put first."""
    return re.fullmatch(r"#?( #\d+)?|x|index|unnamed:? 0", title.lower()) is not None


def to_batch(cube: Cube, origin: str, notes: list[Text]) -> Batch:
    if not (cube.labels and cube.periods):
        return Batch(origin, notes=tuple(notes))
    measure, periods, regular = _periods(cube.periods)
    _check_kind(cube, measure)
    for key, faulty in {"negative_count": cube.values < 0, "bad_count": cube.values > 1e11}.items():
        if faulty.any():
            raise cube.fault(faulty, f"file.{key}")
    areas = regions({labels["geo"] for labels in cube.labels})
    keys = _keys(cube, measure, areas, notes)
    wanted = np.array([key[0] is not None for key in keys])
    cells = slice(None) if wanted.all() else wanted[cube.series]
    rows = pl.DataFrame(
        [
            *pl.DataFrame(keys, _KEY, orient="row").gather(pl.Series(cube.series[cells])),
            *periods.gather(pl.Series(cube.period[cells])),
            pl.Series(measure, cube.values[cells]),
            pl.Series("provisional", cube.flags[cells] & PROVISIONAL > 0),
            pl.Series("estimated", cube.flags[cells] & ESTIMATED > 0),
            pl.Series(cube.unit, cube.places[cells]),
        ]
    )
    if measure == "population":
        rows = with_open_ages(rows, {Band(*key[3:5]) for key in keys}, notes)
        check_is_population(rows, origin)
        population = checked_population(_at_both_levels(rows, areas), "eurostat")
        population = as_provinces(population, measure, notes)
        return Batch(origin, population=population, notes=tuple(notes))
    position = cube.series.astype(np.int64) * len(cube.periods) + cube.period
    begun = periods.filter(not_begun()).is_empty()
    single = len(set(keys)) == len(keys) and all(len(each) == 1 for each in areas.values())
    if regular and begun and single and (np.diff(position) > 0).all():
        deaths = pl.DataFrame([rows[name] for name in DEATHS])  # nothing can be amiss
    else:
        deaths = checked_deaths(_at_both_levels(rows, areas), "eurostat", notes)
    deaths = as_provinces(deaths, measure, notes)
    return Batch(origin, deaths=deaths, notes=tuple(notes))


def is_kept(geo: str) -> bool:
    return region(geo)[0] is not None


def is_period(label: str) -> bool:
    return re.match(r"\s*X?\d{4}", label) is not None


@lru_cache(maxsize=4)
def _periods(labels: tuple[str, ...]) -> tuple[str, pl.DataFrame, bool]:
    """The measure that has such periods, their columns, and whether all are real and distinct."""
    weeks = [parse_week(label) if "w" in label.lower() else None for label in labels]
    if all(weeks):
        real = {(y, w) for y, w in filter(None, weeks) if y in YEARS and 1 <= w <= weeks_in(y)}
        columns = pl.DataFrame(weeks, {"year": pl.Int16, "week": pl.Int16}, orient="row")
        return "deaths", columns, len(real) == len(labels)
    years = [re.fullmatch(r"(\d{4})(\.0|-01-01)?", label.strip()) for label in labels]
    days = [dt.date(int(year[1]), 1, 1) for year in years if year and int(year[1]) in YEARS]
    if len(days) == len(labels):
        return "population", pl.DataFrame({"date": days}, {"date": POPULATION["date"]}), False
    understood = weeks if any(weeks) else years
    odd = [label for label, period in zip(labels, understood, strict=True) if not period]
    raise BadRequest("file.other_periods", periods=some(odd or labels))


def _check_kind(cube: Cube, measure: str) -> None:
    units = {labels.get("unit", "NR") for labels in cube.labels}
    if others := [unit for unit in units if bare(unit).partition(":")[0] not in NUMBER]:
        raise BadRequest("file.other_unit", units=some(sorted(others)))
    if measure == "population" and not cube.labels[0].keys() >= {"age", "sex"}:
        raise BadRequest("file.other_table", table=", ".join(cube.labels[0]))


def _at_both_levels(rows: pl.DataFrame, areas: Areas) -> pl.DataFrame:
    """With a copy of the rows of each province whose label is its community's too."""
    copies = [
        rows.filter(region=code).with_columns(
            dataset=pl.lit(dataset, pl.Categorical), region=pl.lit(other, pl.Categorical)
        )
        for (_, code), *others in areas.values()
        for dataset, other in others
    ]
    return pl.concat([rows, *copies]) if copies else rows


def _keys(cube: Cube, measure: str, areas: Areas, notes: list[Text]) -> list[tuple[Any, ...]]:
    """The columns of `_KEY` for each series. Those of regions that are left out have no dataset."""
    named = {tidy(labels["geo"]).partition(":")[0].upper() for labels in cube.labels}
    with_values = set(np.flatnonzero(np.bincount(cube.series)).tolist())
    keys, left = [], []
    for number, labels in enumerate(cube.labels):
        geo, sex, age = labels["geo"], labels.get("sex", "T"), labels.get("age", "TOTAL")
        dataset, code = areas[geo][0]
        if dataset is None:
            left.append(geo)
        elif code in named and geo.strip().upper() in ("ES3", "ES7"):
            dataset = None  # the same area is there under its NUTS 2 code
        found = {
            "geo": geo.strip() or None,
            "sex": parse_sex(sex.partition(":")[0]),
            "age": _age(age, measure),
        }
        for name in (name for name, meaning in found.items() if meaning is None):
            if number in with_values:
                cells = cube.series == number
                raise cube.fault(cells, "file.bad_label", column=name, text=quoted(labels[name]))
        keys.append((dataset, code, found["sex"], *(found["age"] or UNRESOLVED), "eurostat"))
    if left:
        notes.append(say("file.note.other_regions", count=len(set(left)), regions=some(left)))
    return keys


def _age(label: str, measure: str) -> Band | None:
    code = label.partition(":")[0]
    if measure == "population" and bare(code) in OPEN_AGE:
        return UNRESOLVED
    return parse_age(code)
