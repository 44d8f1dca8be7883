"""Each model's output on the seeded simulation, kept as files so that no figure moves unnoticed.

Each package's `test_frozen.py` compares its own. They show that a result has changed, and not that
it is right. `make freeze` writes them anew.
"""

import io
from dataclasses import replace
from pathlib import Path

import polars as pl
from polars.testing import assert_frame_equal

from core import api
from core.alerts import for_download, graded_weeks
from core.api import Dates, Method, Period, Selection, Week
from core.baselines import cumulative_excess
from core.baselines.backtest import backtest
from core.domain.baselines import BASELINES
from core.domain.columns import public_table
from core.outlook.backtest import backtest as outlook_backtest
from core.spread import fitted
from core.spread.simulation import simulated_reports
from core.spread.tables import forecasts
from core.store.merge import save
from core.store.simulation import simulate
from core.temperature.seasons import season_deaths
from core.temperature.unusual_heat import unusual_heat

FOLDER = Path(__file__).parent
LAST = Week(2025, 30)
SPAIN, MADRID = Selection(), Selection(regions="ES30")
LARGE_AND_SMALL = Selection(regions=["ES30", "ES63"], by_region=True)
SOME_WEEKS = pl.col("week").is_in([1, 4, 14, 30, 31, 52, 53])


def build(path):
    """The simulation on the Monday three weeks after `LAST`, so that it has a weather forecast."""
    save(path, [simulate(LAST, today=LAST.plus(3).monday)], origin="simulation", kind="simulation")


def under_each(methods, table):
    return pl.concat(table(one).with_columns(measure=pl.lit(one.measure)) for one in methods)


def baselines(store):
    methods = [
        Method(name, measure=measure) for name in BASELINES for measure in ("deaths", "rate")
    ]
    rows = under_each(methods, lambda method: api.weekly_excess(store, MADRID, 2025, method))
    return rows.filter(pl.col("week").is_in([4, 30]))


def seasonal(store):
    """With few reference years and with many, before the pandemic and after, and ahead."""
    years = [2012, 2015, 2020, 2022, 2025, 2026]
    return api.weekly_excess(store, LARGE_AND_SMALL, years).filter(SOME_WEEKS)


def cumulative(store):
    rows = cumulative_excess(store, LARGE_AND_SMALL, Week(2023, 40), LAST)
    return rows.filter(SOME_WEEKS)


def periods(store):
    quarters = Dates("2024-07-01", "2025-12-31", per="quarter")
    methods = [Method(), Method(measure="rate"), Method("vienna")]
    return under_each(methods, lambda one: api.period_excess(store, LARGE_AND_SMALL, quarters, one))


def grades(store):
    rows = graded_weeks(store, LARGE_AND_SMALL, range(2020, 2026))
    return for_download(rows).filter(SOME_WEEKS, pl.col("year").is_in([2020, 2025]))


def episodes(store):
    both = replace(LARGE_AND_SMALL, by_region=False)
    return pl.concat(
        api.episodes(store, both, period)
        for period in (Period(range(2016, 2020)), Period(2020, range(1, 19)), Period(2025))
    )


def outlook(store):
    """In a calm winter, at the pandemic's peak, and from provisional counts with a forecast."""
    cut_offs = (Week(2018, 50), Week(2020, 14), LAST)
    return pl.concat(api.outlook(store, LARGE_AND_SMALL, week) for week in cut_offs)


def heat_curves(store):
    """Ceuta has too few deaths at these ages for a curve of its own."""
    selections = (LARGE_AND_SMALL, SPAIN, replace(LARGE_AND_SMALL, sex="F", ages="65-79"))
    return pl.concat(api.temperature_curve(store, one).gather_every(30) for one in selections)


def heat_totals(store):
    spans = (Period(2024), Period(2025, range(22, 36)))
    return pl.concat(
        api.temperature_deaths(store, selection, span, total=True)
        for selection in (SPAIN, LARGE_AND_SMALL)
        for span in spans
    )


def heat_beyond_the_usual(store):
    summers = (unusual_heat(store, MADRID, Week(y, 28), Week(y, 30)) for y in range(2018, 2026))
    return pl.DataFrame([one._asdict() for one in summers if one])


TABLES = {
    "baselines/all_nine": baselines,
    "baselines/seasonal": seasonal,
    "baselines/cumulative": cumulative,
    "baselines/periods": periods,
    "baselines/backtest": lambda store: backtest(store, MADRID, Period((2018, 2024))),
    "alerts/grades": grades,
    "alerts/episodes": episodes,
    "outlook/weeks": outlook,
    "outlook/backtest": lambda store: outlook_backtest(store, MADRID, [2019], 2, every=6),
    "temperature/curves": heat_curves,
    "temperature/weeks": lambda store: api.temperature_deaths(store, MADRID, 2025)[2::3],
    "temperature/totals": heat_totals,
    "temperature/winters": lambda store: season_deaths(store, MADRID, "winter", only=(2020, 2024)),
    "temperature/beyond_the_usual": heat_beyond_the_usual,
    "indicators/life_table": lambda store: api.life_table(store, MADRID, LAST),
    "spread/forecast": lambda _: forecasts(fitted(simulated_reports()), 5, "ES", "DE"),
}


def names_in(package):
    return [name for name in TABLES if name.startswith(f"{package}/")]


def as_csv(name, store):
    """With eight significant digits, so that renewing on another machine changes few lines."""
    rows = public_table(TABLES[name](store))
    return rows.with_columns(pl.col(pl.Float64).round_sig_figs(8)).write_csv()


def assert_unchanged(name, store):
    found, frozen = (
        pl.read_csv(source, infer_schema_length=None)
        for source in (io.StringIO(as_csv(name, store)), FOLDER / f"{name}.csv")
    )
    assert frozen.height > 1
    assert_frame_equal(found, frozen, rel_tol=1e-5, abs_tol=1e-5)
