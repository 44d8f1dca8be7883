"""Daily temperatures of the provinces, the communities and Spain, from Open-Meteo."""

import datetime as dt
from functools import partial

import polars as pl

from ....base.errors import Failure, MonitorError
from ....base.i18n import say
from ....domain.batch import TEMPERATURES, Batch
from ....domain.datasets import Feed
from ....sources.weather.capitals import areas, capitals, weighted_mean, wholes
from ....sources.weather.forecast import shifted_forecast
from ....sources.weather.service import PAST_DAYS, SOURCE, OpenMeteo, Series
from ....store.gmt_areas import withdraw_other_days
from ....store.queries import Connection
from ....store.report import next_import
from ..checks import some
from ..run import Run
from ..weather import archive, filling, held, unfinished

FORECAST = Feed("weather_forecast", SOURCE, "temperature", "temperature")
_USUAL_LAG_DAYS = 4  # of the archive's last day behind yesterday


def update(run: Run) -> None:
    """Nothing is stored until every place has arrived, and then all of it in one step."""
    stored, continuable = _stored(run)
    earlier = {capital: days.drop("forecast") for capital, days in stored.items()}
    allowance = unfinished.allowance(run.path, lambda: run.step(0, "weather.step.waiting"))
    service = OpenMeteo(run.client, allowance)
    try:
        observed = archive.observed(run, service, {} if run.force else _observed_days(stored))
    except MonitorError:
        if done := len(unfinished.kept(run.path)):
            run.note(say("weather.kept", done=done, of=len(capitals())))
        raise
    (series, since), estimates = filling.filled(run, service, observed, earlier)
    ahead = _forecasts(run, service, series, earlier)
    if not continuable.issuperset(areas()):
        since = archive.FIRST_DAY
    marked = {one: _marked(days, estimates[one], ahead[one]) for one, days in series.items()}
    days = _of_every_area(marked, since)

    run.step(0.92, "step.storing")
    anew = bool(stored) and since == archive.FIRST_DAY
    withdraw = partial(_withdraw_others, whole_series=days) if anew else None
    batch = Batch(SOURCE, temperatures=days, gmt_areas=frozenset(areas()))
    run.save([batch], SOURCE, prepare=withdraw)
    unfinished.discard(run.path)


def _stored(run: Run) -> tuple[Series, set[str]]:
    """The series and the areas that can be continued. Says first what will be replaced."""
    store = run.stored()
    if store and store.simulated:  # better learnt now than after the download
        raise Failure("error.store_mixing", path=run.path)
    for notice in filter(None, (held.replacement_notice(store), held.offset_notice(store))):
        run.note(notice)
    return held.downloaded(store), held.continuable_areas(store)


def _observed_days(stored: Series) -> Series:
    series = {one: days.filter(forecast=False).drop("forecast") for one, days in stored.items()}
    return {capital: days for capital, days in series.items() if days.height}


def _forecasts(run: Run, service: OpenMeteo, observed: Series, earlier: Series) -> Series:
    """The days after the archive's last. A place without a new forecast keeps its `earlier` one."""
    run.step(0.88, "step.asking", feed=FORECAST)
    new: Series = {}
    # If the archive has stalled, the forecast must go further back to share days with it.
    archive_ends = min(days["date"][-1] for days in observed.values())
    delay = max((service.last_day - archive_ends).days - _USUAL_LAG_DAYS, 0)
    with run.optional(FORECAST):
        forecasts = service.forecast(capitals(), PAST_DAYS + delay)
        new = {one: shifted_forecast(observed[one], days) for one, days in forecasts.items()}
    if without := [capital.name for capital, days in new.items() if days.is_empty()]:
        run.note(say("weather.no_forecast", places=some(without)))
    kept = {
        capital: earlier.get(capital, days).filter(pl.col("date") > days["date"].max())
        for capital, days in observed.items()
    }
    return kept | {capital: days for capital, days in new.items() if days.height}


def _marked(observed: pl.DataFrame, *not_observed: pl.DataFrame) -> pl.DataFrame:
    """An estimate of a missing day is stored as a forecast: the observed day will replace both."""
    others = pl.concat(not_observed).with_columns(forecast=True)
    return pl.concat([observed.with_columns(forecast=False), others])


def _of_every_area(series: Series, since: dt.date) -> pl.DataFrame:
    series = {capital: days.filter(pl.col("date") >= since) for capital, days in series.items()}
    by_area = {capital.province: series[capital] for capital in capitals()}
    for area, parts in wholes().items():
        by_area[area] = weighted_mean({capital: series[capital] for capital in parts})
    return pl.concat(
        days.with_columns(area=pl.lit(area), source=pl.lit(SOURCE)).select(TEMPERATURES.names())
        for area, days in by_area.items()
    )


def _withdraw_others(draft: Connection, whole_series: pl.DataFrame) -> None:
    """Days that a series fetched anew lacks must go: they may be another model's."""
    withdraw_other_days(draft, whole_series, next_import(draft))
