"""The real provinces, through the pages, the commands and the bulletin."""

import datetime as dt
import io

import polars as pl
import pytest

from core.alerts.watch import watch
from core.baselines.backtest import backtest
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.indicators import indicator
from core.ingest.files import import_files

from .app import charts, control, open_page, rerun, words

ALL = Selection("provinces")


@pytest.fixture(scope="session")
def provinces(shared, built_once):
    return built_once("provinces", lambda path: import_files(shared / "data/provinces", store=path))


def test_the_worst_week_sums_to_the_published_figure(provinces):
    assert indicator(provinces, "deaths", ALL, Period((2020,), (14,)))["value"].item() == 20_935


def test_aragon_is_its_three_provinces_since_2000(provinces, spain):
    years = Period(tuple(range(2000, 2020)))
    parts, whole = (
        indicator(store, "deaths", Selection(name, "Aragón"), years).select("year", "week", "value")
        for name, store in {"provinces": provinces, "spain": spain}.items()
    )
    assert parts.height == 20 * 52 + 3
    assert parts.equals(whole)


def test_ages_from_2019_do_not_shorten_the_totals(provinces):
    rates = indicator(provinces, "rate", Selection("provinces", "Segovia")).drop_nulls("value")
    men = indicator(provinces, "deaths", Selection("provinces", "Segovia", "M"))
    assert (rates["year"].min(), men["year"].min()) == (2000, 2019)


def test_the_backtest(provinces):
    rows = backtest(provinces, Selection("provinces", by_region=True))
    [mean] = rows.filter(region="mean", baseline="seasonal").to_dicts()
    assert mean["years"] == list(range(2012, 2020))
    assert mean["error_ratio"] == pytest.approx(0.93, abs=0.01)
    assert mean["coverage"] == pytest.approx(94, abs=0.5)


def test_false_alarms_count_only_the_series_that_have_a_score(provinces):
    """Spain and 52 provinces. Its age groups begin in 2019, and have no baseline yet."""
    found = watch(provinces, ALL, [Week(2020, week) for week in range(1, 27)])
    assert sum(one.judged_weeks > 0 for one in found.series) == 53
    assert found.false_episodes == pytest.approx(53 * (26 * 7 / 365.25) / 100)


def test_the_commands(provinces, use, command, tmp_path):
    use(provinces)
    flags = ("--dataset", "provinces")
    done = command(
        "excess", *flags, "--region", "Aragón,Palmas, Las", "--by-region", "--year", 2020
    )
    rows = pl.read_csv(io.StringIO(done.stdout))
    assert set(rows["region"]) == {"ES241", "ES242", "ES243", "ES-GC"}
    assert set(rows["reference"]) == {"2010-2019"}
    told = command("alerts", *flags, "--years", 2020).stderr
    assert "53 series are watched" in told
    assert "about 0.5 false episodes" in told
    command("bulletin", *flags, "--output", tmp_path / "bulletin.html")
    page = (tmp_path / "bulletin.html").read_text("utf-8")
    assert "Santa Cruz de Tenerife" in page
    assert "about 0.1 false episodes" in page


@pytest.mark.parametrize(
    "name", ["overview", "alerts", "mortality", "excess", "maps", "life_expectancy", "actuaries"]
)
def test_a_page_draws(provinces, use, name):
    use(provinces)
    # The standardised cumulative rate needs ages in 2010-2019, and says so.
    app = open_page(name, *["error.said"] * (name == "actuaries"), dataset="provinces")
    assert charts(app)
    assert ("53 series are watched" in words(app)) == (name == "alerts")


def test_a_link_and_the_filter_take_a_community(provinces, use):
    use(provinces)
    app = open_page("tables", region="ES43,Valencia")
    assert control(app, "Regions").value == ["ES431", "ES432", "ES523"]
    control(app, "Regions").set_value(["ES24"])
    assert control(rerun(app), "Regions").value == ["ES241", "ES242", "ES243"]


def test_the_simulation_has_provinces_for_those_who_ask(monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.setattr("core.store.simulation.FIRST_YEAR", dt.date.today().year - 1)
    app = open_page("mortality")
    control(app, "Dataset").set_value("provinces")
    assert "Segovia" in control(rerun(app), "Regions").options
    assert control(app, "Dataset").options == ["Spain's communities", "Spain's provinces"]
