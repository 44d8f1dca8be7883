"""A made-up Spain, for the app to show before it has real data.

Deaths are Poisson draws from Gompertz rates by age, with a trend, seasons, weather and epidemics.
Every number here is made up, and only the orders of magnitude are real. The same seed gives the
same weeks, whatever today is.
"""

import datetime as dt
import tempfile
import threading
from contextlib import suppress
from pathlib import Path

import numpy as np
import polars as pl
from numpy.typing import NDArray

from ..base.errors import Failure
from ..base.settings import APP_NAME
from ..domain.ages import FIVE_YEAR_BANDS
from ..domain.batch import DEATHS, POPULATION, Batch, conform
from ..domain.datasets import DEFAULT_DATASET, SIMULATED
from ..domain.weeks import YEARS_PER_WEEK, Week, calendar, weeks_in
from .merge import save
from .opening import stored
from .reader import Store
from .schema import current_version
from .simulated_admissions import FIRST_WEEK, weekly_admissions
from .simulated_provinces import by_province
from .simulated_weather import daily_temperatures, frailty, weekly_log_risk

Array = NDArray[np.float64]

SEED = 2010
FIRST_YEAR = 2010
_PROVISIONAL_WEEKS = 26
"""The last weeks are marked as provisional, so that the app shows how those look."""
_USUAL_WEATHER = 0.08
"""The mean log relative risk from heat and cold, which is taken out to keep the yearly deaths."""
_building = threading.Lock()  # without it, every session that arrives would build its own

# Millions of people, years older than the country, and how hard the pandemic's first wave hits.
_REGIONS = {
    "ES11": (2.70, 4, 0.2), "ES12": (1.02, 5, 0.3), "ES13": (0.58, 2, 0.4),
    "ES21": (2.18, 2, 0.8), "ES22": (0.65, 0, 1.2), "ES23": (0.32, 1, 1.0),
    "ES24": (1.32, 2, 0.7), "ES30": (6.60, -1, 3.6), "ES41": (2.42, 5, 1.9),
    "ES42": (2.04, 0, 2.9), "ES43": (1.07, 2, 0.8), "ES51": (7.55, -1, 1.7),
    "ES52": (4.97, 0, 0.4), "ES53": (1.17, -3, 0.2), "ES61": (8.42, -2, 0.3),
    "ES62": (1.48, -4, 0.15), "ES63": (0.084, -8, 0.2), "ES64": (0.084, -10, 0.2),
    "ES70": (2.18, -3, 0.1),
}  # fmt: skip
_MILLIONS, _OLDER, _FIRST_WAVE = np.array(list(_REGIONS.values())).T
_AGES = np.array([band.age_from + 2.5 for band in FIVE_YEAR_BANDS])
_CELLS = pl.DataFrame(
    [(region, sex, *band) for region in _REGIONS for sex in "MF" for band in FIVE_YEAR_BANDS],
    ["region", "sex", "age_from", "age_to"],
    orient="row",
).with_columns(dataset=pl.lit("spain"))


def simulate(
    last: Week, *, seed: int = SEED, events: bool = True, today: dt.date | None = None
) -> Batch:
    """Deaths, population and admissions up to `last`, and temperatures to `today` and beyond.

    `today` is the day after `last`, unless given. Without `events` there is no weather, flu or
    pandemic: only seasons and chance.
    """
    weeks = calendar(Week(FIRST_YEAR, 1), last)
    years = range(FIRST_YEAR, last.year + 1)
    weather = _weather(years, seed) if events else {}
    counts = np.concatenate([_deaths(y, seed, weather.get(y)) for y in years])[: weeks.height]
    deaths = weeks.join(_CELLS, how="cross", maintain_order="left_right").with_columns(
        deaths=counts.ravel(), provisional=pl.col("date") > last.plus(-_PROVISIONAL_WEEKS).thursday
    )
    dates = pl.date_range(dt.date(FIRST_YEAR, 1, 1), last.monday, "6mo", eager=True)
    population = (
        dates.to_frame("date")
        .join(_CELLS, how="cross", maintain_order="left_right")
        .with_columns(population=_population(_in_years(dates)).round().ravel())
    )
    today = today or last.plus(1).monday
    people = dict(zip(_REGIONS, _MILLIONS, strict=True))
    return Batch(
        "simulation",
        deaths=conform(deaths, DEATHS, source="simulation"),
        population=conform(population, POPULATION, source="simulation"),
        temperatures=daily_temperatures(today, seed, people) if events else None,
        admissions=_admissions(last, seed) if events and last >= FIRST_WEEK else None,
    )


def demo_store(dataset: str = DEFAULT_DATASET) -> Store:
    """The simulation up to the last whole week, in a file of its own that is built once a week.

    The provinces have another file, which only those who ask for that `dataset` wait for.
    """
    import platformdirs

    last = Week.of(dt.date.today()).plus(-1)
    dataset = dataset if dataset in SIMULATED else DEFAULT_DATASET
    name = f"{_edition(last)}-{dataset}.duckdb"
    try:
        return _built(platformdirs.user_cache_path(APP_NAME) / name, last, dataset)
    except Failure:  # a read-only home folder, or a damaged file
        return _built(Path(tempfile.gettempdir()) / APP_NAME / name, last, dataset)


def _edition(last: Week) -> str:
    return f"simulated-v{current_version()}-{last}"


def _built(path: Path, last: Week, dataset: str) -> Store:
    """The simulation at this path, which is built first if it is not there."""
    if not path.exists():
        with _building:
            if not path.exists():
                _build(path, last, dataset)
    store = stored(path)
    assert store is not None
    return store


def _build(path: Path, last: Week, dataset: str) -> None:
    batch = simulate(last, today=dt.date.today())
    batch = batch if dataset == DEFAULT_DATASET else by_province(batch, SEED)
    save(path, [batch], origin="simulation", kind="simulation")
    for old in path.parent.glob("simulated-*"):
        if not old.name.startswith(_edition(last)):
            with suppress(OSError):
                old.unlink()


def _in_years(dates: pl.Series) -> Array:
    """Dates as years with a fraction."""
    return np.asarray(1970 + dates.cast(pl.Int32).to_numpy() / 365.25)


def _population(times: Array) -> Array:
    """People by time, region, sex and band: a baby boom that ages, under a rising ceiling."""
    since = (times - FIRST_YEAR)[:, None, None, None]
    older = _OLDER[None, :, None, None]
    women = np.array([0, 1])[None, None, :, None]
    boom = 1 + 0.7 * np.exp(-(((_AGES - 37 - older - 0.8 * since) / 19) ** 2))
    survivors = 1 / (1 + np.exp((_AGES - 79.5 - 5 * women - 0.9 * older - 0.2 * since) / 6))
    shape = boom * survivors
    size = 1e6 * _MILLIONS[None, :, None, None] * (0.99 + (0.003 - 0.0008 * older) * since)
    return np.asarray(size * shape / shape.sum(axis=(2, 3), keepdims=True))


def _weather(years: range, seed: int) -> dict[int, Array]:
    """Each year's log relative risk from heat and cold, by week and region."""
    end = Week(years.stop, 1).monday - dt.timedelta(1)
    ends = np.cumsum([weeks_in(year) for year in years])
    risks = weekly_log_risk(end, seed)[-ends[-1] :]
    return dict(zip(years, np.split(risks, ends[:-1]), strict=True))


def _deaths(year: int, seed: int, weather: Array | None) -> Array:
    """One year's deaths by week, region, sex and band. Without `weather`, a year of no events."""
    times = _in_years(calendar(Week(year, 1), Week(year, weeks_in(year)))["date"])
    gompertz = np.exp(np.array([[0.105], [0.128]]) * (_AGES - 85)) * np.array([[0.103], [0.072]])
    rate = gompertz + 0.00012 + 0.0007 * (_AGES < 5)
    improvement = np.exp(-0.012 * (times - FIRST_YEAR))[:, None, None, None]
    season = 0.11 * np.cos(2 * np.pi * (times - 0.06)) + 0.05 * np.cos(4 * np.pi * (times - 0.06))
    chance = np.random.default_rng([seed, year])
    excess_share = season[:, None] + chance.normal(0, 0.015, (len(times), 1))
    risk = rate * improvement
    if weather is not None:
        # Heat and cold make most of the seasons, and leave the year's deaths about as many.
        excess_share = excess_share - 0.8 * season[:, None] + _events(times, year, seed)
        risk = risk * np.exp((weather[:, :, None, None] - _USUAL_WEATHER) * frailty(_AGES))
    risk = risk * (1 + excess_share[:, :, None, None] * frailty(_AGES))
    return np.asarray(chance.poisson(_population(times) * risk * YEARS_PER_WEEK), float)


def _admissions(last: Week, seed: int) -> pl.DataFrame:
    weeks = calendar(FIRST_WEEK, last)
    influenza = [
        _events(_in_years(own["date"]), year, seed).mean(axis=1)
        for (year,), own in weeks.group_by("year", maintain_order=True)
    ]
    return weekly_admissions(weeks, np.concatenate(influenza), seed)


def _events(times: Array, year: int, seed: int) -> Array:
    """The share by which flu and the pandemic raise mortality, by week and region."""

    def wave(peak: float, weeks: float, height: float | Array) -> Array:
        return np.asarray(np.exp(-0.5 * ((times[:, None] - peak) * 52 / weeks) ** 2) * height)

    excess_share = (
        wave(2020.25, 1.7, _FIRST_WAVE) + wave(2020.84, 4, 0.3) + wave(2021.07, 2.5, 0.25)
    )
    for season in (year, year + 1):  # next winter's flu can start in December
        chance = np.random.default_rng([seed, season, 1])
        local = chance.uniform(0.6, 1.4, len(_REGIONS))
        excess_share += wave(
            season + chance.uniform(0.02, 0.13), 2.6, 0.3 * chance.beta(1, 2) * local
        )
    return excess_share
