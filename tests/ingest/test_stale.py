"""Old data say how old they are, and why."""

import datetime as dt

import polars as pl
import pytest

from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.bulletin import bulletin, html_file
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.data_age import data_age
from core.findings.week_figures import WeekFigures
from core.ingest.updates import probe
from core.ingest.updates.feeds import DEATHS, TOTAL_ESTIMATES
from core.ingest.updates.updating import update
from core.ingest.updates.why_stale import why_stale
from core.present.data_age import stale_warning
from core.present.situation import verdict
from core.store import open_store
from tests.ingest.conftest import change
from tests.pages.app import open_page
from tests.samples import weekly_table
from tests.standin import tables

T = Translator()


def reason():
    return str(why_stale(open_store(), Selection()))


def weeks_ago(load, weeks, last_count=1000):
    last = Week.of(dt.date.today()).plus(-weeks)

    def deaths(region, age, *week):
        return last_count if week == last else 1000

    store = load(weekly_table((last.year - 8, 1), last, deaths))
    return WeekFigures(store, Selection(), last, why_stale(store, Selection()))


def headline(figures):
    return verdict(T, "Madrid", figures.situation(), is_current=figures.is_current).headline


def test_recent_data_need_no_warning(load):
    figures = weeks_ago(load, 8)
    age = data_age(figures.store, figures.selection)
    assert (figures.why_stale, stale_warning(T, age, figures.why_stale)) == (None, "")
    assert headline(figures) == "Madrid: deaths were within the expected range"


def test_old_data_are_dated_in_the_headline_and_in_the_bulletin(load):
    figures = weeks_ago(load, 10, last_count=500)
    week = figures.week
    day = f"{week.sunday.day} {week.sunday:%B %Y}"
    assert headline(figures) == (f"Madrid: the count was probably incomplete in the week to {day}")
    page = html_file(bulletin(T, figures)).decode()
    warning = page.index(f"The data are not current: they end on {T.date(week.sunday)}")
    assert warning < page.index("only from imported files") < page.index('<div class="verdict')


def test_the_front_page_warns_above_its_headline(use, sample):
    use(sample)
    app = open_page("overview", lang="es")
    assert "no son actuales" in app.warning[0].value
    assert "archivos importados" in app.warning[0].value
    assert app.title[0].value.endswith("en la semana que terminó el 1 de agosto de 2021")


def test_each_reason(services, downloaded, use, store_path, monkeypatch):
    use(downloaded)
    assert "have not been asked" in reason()

    def ask_sources():
        probe.refresh(store_path, [DEATHS, TOTAL_ESTIMATES])
        return reason()

    assert "had nothing newer when last asked" in ask_sources()
    services.fail("35177", (404, ""))
    assert "did not answer when last asked: INE's estimated weekly totals" in ask_sources()
    services.mend()
    services.tables |= tables.estimates(tables.LAST, tables.LAST_ESTIMATE.plus(1))
    assert "have not been downloaded yet" in ask_sources()

    services.tables = {DEATHS.table: services.tables[DEATHS.table]}
    update()
    assert "had to do without: INE's estimated weekly totals." in reason()
    services.stamp = "2021-05-01T23:00:00+0200"
    change(services, DEATHS.table, None, pl.col("region") == "ES30")
    with pytest.raises(MonitorError):
        update()
    assert "refused by the checks" in reason()
    services.fail("/", (503, ""))
    with pytest.raises(MonitorError):
        update()
    assert "failed; the Data page" in reason()
    monkeypatch.setenv("MORTALITY_OFFLINE", "1")
    assert "turned off" in reason()
