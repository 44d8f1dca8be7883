"""A selection's outlook as a table: which weeks it covers, and when there is none."""

import datetime as dt
from dataclasses import dataclass
from typing import Literal

import numpy as np
import polars as pl

from ..base.errors import NoData
from ..base.i18n import Text, say
from ..domain.baselines import DEFAULT_METHOD
from ..domain.columns import SOURCES, WEEK, reference_column
from ..domain.quality import with_status
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.provenance import provenance_of
from ..query.resolution import resolve
from ..query.temperatures import stored_areas
from ..store import Store, cached
from .known_weeks import KnownWeeks, known_weeks_of, last_reports
from .model import PROVISIONAL_COUNT_SD, UNSETTLED_FLAGS
from .prediction import FORECAST, NONE, Prediction, predict

AS_OF_WEEKS = 6
"""How many weeks are predicted from a past week: as many as recent deaths say anything about."""
FORECAST_WEEKS = 2
"""How far beyond today's week a weather forecast can carry the outlook."""
REACH, REACH_WITH_TEMPERATURE = 6, 26
"""The most weeks that may lie between the last report and today. In the backtest of
`docs/outlook.md`, recent deaths stop helping after 6, and 26 is the furthest tested."""
_LAST_COLUMNS = ("temperature_source", "admissions_used")


@dataclass(frozen=True)
class Outlook:
    rows: pl.DataFrame
    """`region, year, week, horizon, value, lower, upper`, then what they rest on."""
    left_out: tuple[Text, ...]
    """Why some of the regions side by side have no rows."""


@dataclass(frozen=True)
class _NoRows:
    """Why a region has no outlook, and its last reported week."""

    cause: Literal["no_deaths_yet", "not_reported", "short_history", "too_old", "up_to_date"]
    last: Week | None = None


class NoOutlook(NoData):
    """No region of the selection has an outlook, for the `cause` of the one that goes furthest."""

    def __init__(self, lack: _NoRows, as_of: Week | None) -> None:
        reach = {"reach": REACH, "longer": REACH_WITH_TEMPERATURE}
        super().__init__(f"outlook.error.{lack.cause}", last=lack.last, week=as_of, **reach)
        self.cause = lack.cause


def outlook(store: Store, selection: Selection, as_of: Week | None = None) -> Outlook:
    """From each region's last report through today; or the six weeks after `as_of`, as seen then.

    If no region has one, the error says why.
    """
    found = _outlook(store, selection, as_of, Week.of(dt.date.today()))
    if isinstance(found, _NoRows):
        raise NoOutlook(found, as_of)
    return found


@cached
def _outlook(
    store: Store, selection: Selection, as_of: Week | None, today: Week
) -> Outlook | _NoRows:
    """The outlook, or why no region has one. Both are cached, which an error would not be."""
    found, resolved = _outlooks_by_region(store, selection, as_of, today), resolve(store, selection)
    lacks = {region: one for region, one in found.items() if isinstance(one, _NoRows)}
    if len(lacks) == len(found):
        return max(lacks.values(), key=lambda lack: lack.last.number if lack.last else 0)
    rows = pl.concat(one for one in found.values() if isinstance(one, pl.DataFrame))
    provenance, used = provenance_of(store, resolved, by_age=True), rows["uses_population"]
    rows = with_status(rows.drop("uses_population"), simulated=provenance.simulated)
    rows = provenance.with_population(rows, used)
    return Outlook(
        rows.select(pl.exclude(_LAST_COLUMNS), *_LAST_COLUMNS),
        tuple(
            say(
                "outlook.left_out",
                region=resolved.names[region],
                reason=NoOutlook(lack, as_of).text,
            )
            for region, lack in lacks.items()
        ),
    )


def _outlooks_by_region(
    store: Store, selection: Selection, as_of: Week | None, today: Week
) -> dict[str, pl.DataFrame | _NoRows]:
    lasts = last_reports(store, selection, as_of)
    reach = REACH_WITH_TEMPERATURE if stored_areas(store) else REACH
    found: dict[str, pl.DataFrame | _NoRows] = {}
    wanted = {}
    for region in resolve(store, selection).names:
        last = lasts.get(region)
        if last is None:
            found[region] = _NoRows("no_deaths_yet" if as_of else "short_history")
        elif as_of and last != as_of:
            found[region] = _NoRows("not_reported", last)
        elif not as_of and _weeks_between(last, today) > reach:
            found[region] = _NoRows("too_old", last)
        else:
            wanted[region] = last
    if not wanted:
        return found
    cut_off = max(wanted.values())
    end = as_of.plus(AS_OF_WEEKS) if as_of else today.plus(FORECAST_WEEKS)
    series = known_weeks_of(store, selection, cut_off, max(end, cut_off))
    for region, last in wanted.items():
        found[region] = _region_outlook(region, series[region], last, end, None if as_of else today)
    return found


def _region_outlook(
    region: str, series: KnownWeeks, last: Week, end: Week, today: Week | None
) -> pl.DataFrame | _NoRows:
    """One region's rows after its `last` report. `today` is None for an outlook of the past."""
    weeks = _weeks_between(last, end)
    if weeks < 1:
        return _NoRows("up_to_date", last)
    prediction = predict(series, weeks)
    if prediction is None:
        return _NoRows("short_history", last)
    rows = _prediction_rows(region, series, last, prediction)
    if today is None:
        return rows
    age = _weeks_between(last, today)
    # Only a forecast covers the running week, so the one before tells if there is temperature.
    if age > REACH and prediction.temperature_used[age - 2] == NONE:
        return _NoRows("too_old", last)
    rows = rows.filter((pl.col("horizon") <= age) | (pl.col("temperature_used") == FORECAST))
    return rows if rows.height else _NoRows("up_to_date", last)


def _prediction_rows(
    region: str, series: KnownWeeks, last: Week, prediction: Prediction
) -> pl.DataFrame:
    horizon = np.arange(1, len(prediction.value) + 1, dtype=np.int16)
    coming = series.last + horizon.astype(int)
    newest = series.flags[series.last + 1 - len(PROVISIONAL_COUNT_SD) : series.last + 1]
    return pl.DataFrame(
        {
            "region": region,
            "year": series.year[coming],
            "week": series.week[coming],
            "horizon": horizon,
            **vars(prediction),
            "last_reported": pl.Series([last._asdict()] * len(horizon), dtype=WEEK),
            "expected": series.expected[coming],
            "baseline": DEFAULT_METHOD.name,
            "reference": reference_column((years,) for years in series.reference[coming]),
            "flags": series.flags[coming] | (np.bitwise_or.reduce(newest) & UNSETTLED_FLAGS),
            "uses_population": series.uses_population[coming],
        }
    ).with_columns(
        temperature_source=pl.when(pl.col("temperature_used") != NONE).then(
            pl.lit(list(series.weather.sources), SOURCES)
        )
    )


def _weeks_between(first: Week, last: Week) -> int:
    return (last.monday - first.monday).days // 7
