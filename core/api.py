"""The public Python interface. These names keep working in every later release; others may not.

Each takes its arguments as people type them, or raises a `MonitorError` that says why not.
"""

import datetime as dt
import os
from collections.abc import Iterable
from pathlib import Path

import polars as pl

from . import alerts, baselines, feed, indicators
from .alerts.situation import situations
from .base.arguments import one_of, whole_number, wrong_argument
from .base.errors import BadRequest, MonitorError
from .base.i18n import LANGUAGES, Translator
from .baselines import over_periods
from .baselines.as_indicators import modelled_indicator
from .by_age.age_table import YEAR_SO_FAR, age_table
from .by_age.life_gap import life_gaps
from .domain.baselines import DEFAULT_METHOD, Method
from .domain.columns import public_table
from .domain.datasets import DATASETS
from .domain.periods import ALL_TIME, Period, weeks_of, years_of
from .domain.selection import Selection
from .domain.spans import Dates
from .domain.stated_reading import UNSTATED, StatedReading
from .domain.weeks import Week
from .indicators import DEFAULT_OPTIONS, Options
from .indicators import life_table as life_tables
from .indicators.declarations import EXPOSURES
from .indicators.modelled import MODELLED
from .indicators.over_periods import period_indicator
from .ingest import files
from .outlook import table as outlooks
from .store import Store, opening
from .store.report import Report
from .store.simulation import demo_store
from .tables.situations import situation_table
from .temperature import tables as heat

__all__ = [
    "Dates",
    "Method",
    "MonitorError",
    "Options",
    "Period",
    "Selection",
    "StatedReading",
    "Week",
    "ages",
    "alert_feed",
    "demo_store",
    "episodes",
    "import_files",
    "indicator",
    "life_gap",
    "life_table",
    "open_store",
    "outlook",
    "period_excess",
    "situation",
    "temperature_curve",
    "temperature_deaths",
    "total_excess",
    "weekly_excess",
]

_Path = str | os.PathLike[str]
_Years = int | str | Iterable[int]
_Week = Week | tuple[int, int] | str | dt.date


def open_store(path: _Path | None = None) -> Store:
    """The store at `path`, or the usual one, as it is now."""
    return opening.open_store(None if path in (None, "") else _path("path", path))


def import_files(
    *paths: _Path,
    store: _Path | Store | None = None,
    dataset: str | None = None,
    dry_run: bool = False,
    reading: StatedReading | None = None,
) -> Report:
    """Import files, and all files within folders: all of them, or nothing.

    Plain tables go to the `dataset`, if one is named. A `dry_run` only reports what would change.
    A `reading` says how to read tables that are not understood without one.
    """
    listed = [one for given in paths for one in (given if isinstance(given, list) else [given])]
    if not listed:
        raise wrong_argument("paths", listed, "path")
    if dry_run not in (True, False):
        raise wrong_argument("dry_run", dry_run, "switch")
    if not isinstance(reading, StatedReading | None):
        raise wrong_argument("reading", reading, "reading")
    found = [_path("paths", one) for one in listed]
    target = store.path if isinstance(store, Store) else store and _path("store", store)
    dataset = None if dataset is None else one_of(dataset, DATASETS)
    stated = reading or UNSTATED
    if dry_run:
        return files.review_files(
            *found, store=target, dataset=dataset, reading=stated
        ).preview.report
    return files.import_files(*found, store=target, dataset=dataset, reading=stated)


def indicator(
    store: Store,
    name: str,
    selection: Selection,
    period: Period | Dates | _Years = ALL_TIME,
    options: Options = DEFAULT_OPTIONS,
) -> pl.DataFrame:
    """`region, year, week, value`, the figures behind the value, and the status columns.

    Every week has a row, null where it has no value. If none has one, the error says why.
    Given `Dates`, the rows are their periods, and begin `region, start, end, value`.
    """
    if not isinstance(options, Options | None):
        raise wrong_argument("options", options, "options")
    name, options = one_of(name, [*indicators.metrics(), *MODELLED]), options or DEFAULT_OPTIONS
    chosen = _store(store), name, _selection(selection)
    when = period if isinstance(period, Dates) else _period(period)
    if name in MODELLED:
        return public_table(modelled_indicator(*chosen, when, Method(reference=options.reference)))
    if isinstance(when, Dates):
        return public_table(period_indicator(*chosen, when, options))
    return public_table(indicators.indicator(*chosen, when, options))


def life_table(
    store: Store, selection: Selection, week: _Week, exposure: str = "person-years"
) -> pl.DataFrame:
    """The life table of the 52 weeks that end with a week."""
    chosen = _store(store), _selection(selection), _week("week", week)
    return public_table(life_tables.life_table(*chosen, one_of(exposure, EXPOSURES)))


def life_gap(
    store: Store,
    selection: Selection,
    years: Period | _Years = (),
    weeks: int | str | Iterable[int] = 52,
    age: int | None = None,
) -> pl.DataFrame:
    """`region, year, week, value, expected, gap, gap_lower, gap_upper, years_lost`.

    Each row is life expectancy against the expected in the 52 weeks that end with its week.
    """
    period = _period(years)
    period = Period(period.years, period.weeks or weeks_of(weeks))
    at = None if age is None else Options(age=age).age
    return public_table(life_gaps(_store(store), _selection(selection), period, at).rows)


def ages(
    store: Store, selection: Selection, dates: Dates = YEAR_SO_FAR, against: int | None = None
) -> pl.DataFrame:
    """`region, sex, age, deaths, rate, rate_against, change, expected, excess` for one period.

    `rate_against` is for the same dates in the year `against`, by default the year before.
    """
    if not isinstance(dates, Dates):
        raise wrong_argument("dates", dates, "dates")
    year = None if against is None else whole_number("against", against)
    return public_table(age_table(_store(store), _selection(selection), dates, year))


def weekly_excess(
    store: Store, selection: Selection, years: _Years, method: Method | str = DEFAULT_METHOD
) -> pl.DataFrame:
    """`region, year, week, observed, expected, lower, upper, excess, z` for the years' weeks."""
    if not (chosen := years_of(years)):
        raise BadRequest("error.years_format", text=years)
    return public_table(
        baselines.weekly_excess(_store(store), _selection(selection), chosen, _method(method))
    )


def total_excess(
    store: Store,
    selection: Selection,
    first: _Week,
    last: _Week,
    method: Method | str = DEFAULT_METHOD,
) -> pl.DataFrame:
    """One row a region: the excess from `first` to `last`, both included, with its interval."""
    ends = _week("first", first), _week("last", last)
    return public_table(
        baselines.total_excess(_store(store), _selection(selection), *ends, _method(method))
    )


def period_excess(
    store: Store, selection: Selection, dates: Dates, method: Method | str = DEFAULT_METHOD
) -> pl.DataFrame:
    """`region, start, end, observed, expected, lower, upper, excess` for each period."""
    if not isinstance(dates, Dates):
        raise wrong_argument("dates", dates, "dates")
    return public_table(
        over_periods.period_excess(_store(store), _selection(selection), dates, _method(method))
    )


def outlook(store: Store, selection: Selection, as_of: _Week | None = None) -> pl.DataFrame:
    """`region, year, week, horizon, value, lower, upper`: likely deaths, which are not counts.

    From the last report through today; or the six weeks after `as_of`, from no later deaths.
    """
    week = None if as_of is None else _week("as_of", as_of)
    return public_table(outlooks.outlook(_store(store), _selection(selection), week).rows)


def situation(store: Store, selection: Selection, as_of: _Week | None = None) -> pl.DataFrame:
    """`region, year, week, situation, change, since`: whether anything is unusual in a week.

    By default that is the last week with a count, and side by side each region's own.
    """
    opened, week = _store(store), None if as_of is None else _week("as_of", as_of)
    found = situations(opened, _selection(selection), week)
    return public_table(situation_table(Translator(), found, simulated=opened.simulated))


def episodes(
    store: Store, selection: Selection, period: Period | _Years = ALL_TIME
) -> pl.DataFrame:
    """The episodes of unusually many deaths that touch a period, as they stood at its end.

    A series that cannot be judged has no rows. If none can be, the error says why.
    """
    return public_table(alerts.episodes(_store(store), _selection(selection), _period(period)))


def alert_feed(
    store: Store, selection: Selection, period: Period | _Years = ALL_TIME, language: str = "en"
) -> bytes:
    """The `episodes` of a period as an Atom feed, in English (`en`) or Spanish (`es`)."""
    chosen = _store(store), _selection(selection), _period(period)
    return feed.alert_feed(*chosen, one_of(language, LANGUAGES))


def temperature_curve(store: Store, selection: Selection, fit_years: _Years = ()) -> pl.DataFrame:
    """`region, temperature, relative_risk, lower, upper`: the risk against the optimum."""
    return public_table(heat.risk_curve(_store(store), _selection(selection), years_of(fit_years)))


def temperature_deaths(
    store: Store,
    selection: Selection,
    period: Period | _Years = ALL_TIME,
    total: bool = False,
    fit_years: _Years = (),
) -> pl.DataFrame:
    """`region, year, week`, then `heat` and `cold` with their limits; by week, or in `total`."""
    if total not in (True, False):
        raise wrong_argument("total", total, "switch")
    table = heat.period_total if total else heat.weekly_deaths
    return public_table(
        table(_store(store), _selection(selection), _period(period), years_of(fit_years))
    )


def _path(name: str, given: object) -> Path:
    if not isinstance(given, str | os.PathLike) or "\0" in str(given):
        raise wrong_argument(name, given, "path")
    return Path(os.path.expanduser(given))  # noqa: PTH111 - Path's own raises on "~name.csv"


def _store(given: object) -> Store:
    if isinstance(given, Store):
        return given
    if isinstance(given, str | os.PathLike):
        return open_store(given)
    raise wrong_argument("store", given, "store")


def _selection(given: object) -> Selection:
    if not isinstance(given, Selection):
        raise wrong_argument("selection", given, "selection")
    return given


def _period(given: object) -> Period:
    return given if isinstance(given, Period) else Period(years_of(given))


def _method(given: Method | str | None) -> Method:
    if given is None:
        return DEFAULT_METHOD
    return given if isinstance(given, Method) else Method(given)


def _week(name: str, given: object) -> Week:
    if isinstance(given, str):
        return Week.parse(given)
    if isinstance(given, dt.date):
        return Week.of(given)
    if isinstance(given, tuple | list) and len(given) == 2:
        return Week(*given)
    raise wrong_argument(name, given, "week")
