"""Daily temperatures of the provinces, the communities and Spain, from Open-Meteo."""

import datetime as dt
from functools import partial

import polars as pl

from ....base.errors import MonitorError
from ....base.i18n import say
from ....domain.batch import TEMPERATURES, Batch
from ....domain.datasets import Feed
from ....sources.weather.capitals import areas, capitals, weighted_mean, wholes
from ....sources.weather.forecast import shifted_forecast
from ....sources.weather.service import SOURCE, OpenMeteo, Series
from ....store import queries
from ....store.merge import next_import
from ..checks import some
from ..run import Run
from ..weather import archive, held, unfinished

FORECAST = Feed("weather_forecast", SOURCE, "temperature", "temperature")


def update(run: Run) -> None:
    """Nothing is stored until every place has arrived, and then all of it in one step."""
    stored, sources = _stored(run)
    allowance = unfinished.allowance(run.path, lambda: run.step(0, "weather.step.waiting"))
    service = OpenMeteo(run.client, allowance)
    try:
        series, since = archive.observed(run, service, {} if run.force else stored)
    except MonitorError:
        if done := len(unfinished.kept(run.path)):
            run.note(say("weather.kept", done=done, of=len(capitals())))
        raise
    if any(sources.get(area) != SOURCE for area in areas()):
        since = archive.FIRST_DAY
    days = _of_every_area(_with_forecasts(run, service, series), since)

    run.step(0.92, "step.storing")
    anew = bool(stored) and since == archive.FIRST_DAY
    withdraw = partial(_withdraw_others, whole_series=days) if anew else None
    run.save([Batch(SOURCE, temperatures=days)], SOURCE, prepare=withdraw)
    unfinished.discard(run.path)


def _stored(run: Run) -> tuple[Series, dict[str, str]]:
    """The downloaded series and each area's source. Says first what will be replaced."""
    store = run.stored()
    if store and store.simulated:  # better learnt now than after the download
        raise MonitorError("error.store_mixing", path=run.path)
    if notice := held.replacement_notice(store):
        run.note(notice)
    return held.downloaded(store), held.sources_by_area(store)


def _with_forecasts(run: Run, service: OpenMeteo, observed: Series) -> Series:
    """The archive's days are worth storing even if the forecast fails."""
    run.step(0.88, "step.asking", feed=FORECAST)
    ahead: Series = {}
    with run.optional(FORECAST):
        forecasts = service.forecast(capitals())
        ahead = {one: shifted_forecast(observed[one], days) for one, days in forecasts.items()}
    if without := [capital.name for capital, days in ahead.items() if days.is_empty()]:
        run.note(say("weather.no_forecast", places=some(without)))
    return {
        capital: pl.concat(
            [
                days.with_columns(forecast=False),
                ahead.get(capital, days.clear()).with_columns(forecast=True),
            ]
        )
        for capital, days in observed.items()
    }


def _of_every_area(series: Series, since: dt.date) -> pl.DataFrame:
    series = {capital: days.filter(pl.col("date") >= since) for capital, days in series.items()}
    by_area = {capital.province: series[capital] for capital in capitals()}
    for area, parts in wholes().items():
        by_area[area] = weighted_mean({capital: series[capital] for capital in parts})
    return pl.concat(
        days.with_columns(area=pl.lit(area), source=pl.lit(SOURCE)).select(TEMPERATURES.names())
        for area, days in by_area.items()
    )


def _withdraw_others(draft: queries.Connection, whole_series: pl.DataFrame) -> None:
    """Days that a series fetched anew lacks must go: they may be another model's."""
    with queries.visible(draft, brought=whole_series):
        queries.run(draft, f"set variable import_id = {next_import(draft)}")
        queries.run(draft, queries.sql("store/withdraw_weather"))
