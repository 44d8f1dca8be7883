"""Try every route to every source, fallbacks included, into a store that is thrown away.

With internet: `python -m scripts.live_check`. What it prints can be pasted into a bug report: it
has no path, address or setting of the machine. No test runs it against the real services.
"""

import datetime as dt
import os
import platform
import re
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import partial
from importlib import metadata
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlsplit

import click

from core.base.errors import Failure, MonitorError
from core.base.settings import APP_NAME, ROOT, VERSION
from core.domain.datasets import DATASETS, FEEDS, Feed
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import indicator
from core.ingest.updates import eurostat, probe
from core.ingest.updates.checks import findings
from core.ingest.updates.datasets import downloadable, terms_of_use
from core.ingest.updates.feeds import Download
from core.ingest.updates.journal import Progress
from core.ingest.updates.run import Run
from core.ingest.updates.updating import update
from core.sources.http import Client
from core.sources.ine import api as ine_api
from core.sources.weather.capitals import capitals
from core.sources.weather.forecast import shifted_forecast
from core.sources.weather.service import COARSE, LAND, OpenMeteo
from core.store import Store

_LIBRARIES = ("duckdb", "polars", "requests", "urllib3", "streamlit")
_CSV_MEGABYTES = {"35179": 500, "56945": 150}
_LONGEST_LINE = 400


class Route(NamedTuple):
    name: str
    check: Callable[[], str]
    megabytes: int | None = None
    """The size of a download that is large enough to warn of."""
    has_terms: bool = False
    """Whether it is tried only when asked for."""


def routes(folder: Path) -> Iterator[Route]:
    """All that the declarations lead to, the large downloads last."""
    of_ine = [feed for feed in FEEDS if feed.source == "ine"]
    found = [
        *(Route(f"probe {feed.table}", partial(probed, feed)) for feed in FEEDS),
        *(Route(f"JSON {feed.table}", partial(as_json, feed)) for feed in of_ine),
        *(Route(f"filters {feed.table}", partial(by_filters, feed)) for feed in of_ine),
        *(Route(f"CSV {f.table}", partial(as_csv, f), _CSV_MEGABYTES.get(f.table)) for f in of_ine),
        *(
            Route(f"table {f.table}", partial(spare_population, f, folder))
            for f in FEEDS
            if f.spare
        ),
        Route("sample temperature", weather_sample, has_terms=True),
        *(
            Route(
                f"update {name}",
                partial(updated, name, folder),
                _megabytes(name),
                bool(terms_of_use(name)),
            )
            for name in downloadable()
        ),
    ]
    yield from sorted(found, key=lambda route: route.megabytes or 0)


def probed(feed: Feed) -> str:
    answer = probe.ask(Client(), feed)
    if answer.problem or not answer.latest:
        raise Failure("error.said", text=answer.problem or "no value")
    return f"reaches {answer.latest}"


def as_json(feed: Feed) -> str:
    """The table's last year, or its last half year of weeks."""
    client = Client()
    latest = Download(feed, ine_api.latest(client, feed)).latest
    if feed.measure == "population":
        year = int(latest[:4])
        return _sound(Download(feed, ine_api.read_years(client, feed, year, year)))
    last = Week.parse(latest)
    return _sound(Download(feed, ine_api.read_weeks(client, feed, last.plus(-25), last)))


def by_filters(feed: Feed) -> str:
    """The filters by which a request is split, if INE refuses it for its volume."""
    return _sound(Download(feed, ine_api.latest_by_filters(Client(), feed)))


def as_csv(feed: Feed) -> str:
    with ine_api.csv_file(Client(), feed.table) as reply:
        batches = ine_api.read_csv(reply, feed.table, dt.date.today().year - 6)
        return f"{reply.size / 1e6:,.0f} MB, {_sound(Download(feed, batches))}"


def spare_population(feed: Feed, folder: Path) -> str:
    run = Run(folder / "spare.duckdb", Progress(feed.dataset))
    download = eurostat.fetch(run, feed, bar=(0, 1))
    return _sound(download or Download(feed, []))


def weather_sample() -> str:
    """A month of both models and the forecast, at every capital: 156 calls."""
    service = OpenMeteo(Client())
    first = service.last_day - dt.timedelta(30)
    land, coarse = (service.archive(capitals(), model, first) for model in (LAND, COARSE))
    at_sea = [capital.name for capital, days in land.items() if days.is_empty()]
    forecasts = service.forecast(capitals())
    ahead = [shifted_forecast(coarse[one], days) for one, days in forecasts.items()]
    if not (fewest := min(days.height for days in ahead)):
        raise Failure("error.said", text="the forecast does not continue the archive")
    return f"{fewest} days of forecast; no ERA5-Land at: {', '.join(at_sea) or 'none'}"


def updated(dataset: str, folder: Path) -> str:
    run = update(dataset, path=folder / f"{dataset}.duckdb")
    notes = " ".join(map(str, run.progress.notes))
    if run.troubled:
        raise Failure("error.said", text=notes)
    if dataset not in DATASETS:  # an epidemic's reports, temperatures or admissions
        return f"{run.progress.message} {notes}"
    deaths = indicator(Store(run.path), "deaths", Selection(dataset)).drop_nulls("value")
    year, week, value = deaths.select("year", "week", "value").row(-1)
    return f"{value:,.0f} deaths in {Week(year, week)}. {notes}"


def impersonal(text: str, folder: Path) -> str:
    """One short line, without this machine's folders or the addresses that it was given."""
    for name, value in os.environ.items():
        if re.fullmatch("MORTALITY_.*_URL", name) and value.strip():
            with suppress(ValueError):
                host = urlsplit(value.strip()).netloc.rpartition("@")[2]
                text = text.replace(value, "<address>").replace(host or value, "<host>")
    for path in (folder, ROOT, Path.home(), Path(tempfile.gettempdir())):
        if path != path.parent:
            text = text.replace(str(path), "<folder>")
    text = " ".join(re.sub(r"\w+://\S+|url: \S+", "<address>", text).split())
    return text if len(text) <= _LONGEST_LINE else f"{text[:_LONGEST_LINE]}…"


def heading() -> str:
    system = f"{platform.system()} {platform.machine()}"
    libraries = ", ".join(f"{name} {metadata.version(name)}" for name in _LIBRARIES)
    return (
        f"Live check of {APP_NAME} {VERSION} on {dt.date.today()}\n"
        f"Python {platform.python_version()} on {system}; {libraries}"
    )


@click.command(help=__doc__)
@click.option("--skip-large", is_flag=True, help="Leave out the downloads of hundreds of MB.")
@click.option(
    "--weather",
    is_flag=True,
    help="Try Open-Meteo too, which is free for non-commercial use only. Takes eight minutes.",
)
def main(skip_large: bool, weather: bool) -> None:
    click.echo(heading())
    for terms in terms_of_use("temperature") if weather else ():
        click.echo(terms)
    verdicts = []
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name:
        every = list(routes(Path(name)))
        large = ", ".join(f"{one.name} ({one.megabytes} MB)" for one in every if one.megabytes)
        click.echo(f"Large downloads, which come last and --skip-large leaves out: {large}")
        for route in every:
            start = time.monotonic()
            if route.has_terms and not weather:
                verdict, said = "skipped", "for non-commercial use only; --weather asks for it"
            elif route.megabytes and skip_large:
                verdict, said = "skipped", "large"
            else:
                verdict, said = _try(route)
            took = f"{time.monotonic() - start:.0f} s"
            click.echo(f"{verdict:7} {route.name} ({took}): {impersonal(said, Path(name))}")
            verdicts.append(verdict)
    click.echo(", ".join(f"{verdicts.count(one)} {one}" for one in ("ok", "FAILED", "skipped")))
    raise SystemExit("FAILED" in verdicts)


def _try(route: Route) -> tuple[str, str]:
    try:
        return "ok", route.check()
    except MonitorError as error:
        return "FAILED", str(error)
    except Exception as error:  # a reply that nobody foresaw is what this is meant to find
        return "FAILED", f"{type(error).__name__}: {error}"


def _sound(download: Download) -> str:
    download = download.own()
    if grave := [finding.text.en for finding in findings(download) if finding.grave]:
        raise Failure("error.said", text=" ".join(grave))
    return f"{download.rows.height:,} cells to {download.latest}"


def _megabytes(dataset: str) -> int | None:
    return DATASETS[dataset].megabytes if dataset in DATASETS else None


if __name__ == "__main__":
    main()
