"""The page Heat and cold shows the model's figures, and says that they are a model's."""

import datetime as dt
import io
from dataclasses import replace
from unittest.mock import patch

import altair as alt
import polars as pl
import pytest

from core.base.table_files import table_file
from core.baselines import weekly_excess
from core.domain.columns import public_table
from core.domain.periods import Period
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.basis import PopulationGap
from core.store.merge import save
from core.store.simulation import simulate
from core.temperature import fitting
from core.temperature.season_weeks import latest_season
from core.temperature.seasons import Season, season_deaths
from core.temperature.tables import risk_curve, total_deaths, weekly_deaths
from tests.charts.validation import to_altair
from tests.pages.app import charts, control, open_page, rerun, words
from tests.pages.test_maps import painted
from tests.samples import small_spain


@pytest.fixture(scope="module")
def patchy(built_once):
    """Four regions' deaths, and Madrid's temperatures to 2021-W23, without 1 August 2018."""

    def build(path):
        days = simulate(Week(2021, 30)).temperatures.filter(
            pl.col("date") != pl.date(2018, 8, 1),
            pl.col("date") <= Week(2021, 23).sunday,
            area="ES30",
        )
        days = days.with_columns(source=pl.lit("file"))
        save(path, [replace(small_spain(), temperatures=days)], origin="sample")

    return built_once("patchy", build)


@pytest.fixture
def known(use, with_weather):
    use(with_weather)


def headline(app):
    return app.main.header[0].value.replace("\\", "")


def test_the_answer_is_the_latest_season_and_says_that_it_is_not_over(known, with_weather):
    row = season_deaths(with_weather, Selection(), "summer").row(-1, named=True)
    app = open_page("temperature")
    assert (
        "Spain: an estimated {heat:,.0f} deaths from heat in the summer of 2021, up to 1 Aug "
        "(95% interval: {heat_lower:,.0f} to {heat_upper:,.0f})"
    ).format(**row) in headline(app)
    said = words(app)
    assert f"{row['heat'] / row['deaths']:.1%} of the {row['deaths']:,.0f} deaths" in said
    assert "31 May 2021 to 1 Aug 2021 · modelled, partial" in said
    assert said.count("The last period is not complete yet.") == 1
    for caution in ("Estimates, not counts", "influenza", "4,731", "11,324", "crude rates"):
        assert caution in said


def test_every_chart_has_the_figures_of_the_choices_in_the_url(known, with_weather):
    view = {"region": "ES30", "sex": "F", "ages": "65+", "fitted": "2012-2018"}
    app = open_page("temperature", season="winter", season_year="2016", **view)
    chosen, years = Selection(regions="ES30", sex="F", ages="65+"), tuple(range(2012, 2019))
    by_season, by_week, curve = (chart.data for chart in charts(app))

    winters = season_deaths(with_weather, chosen, "winter", years)
    row = winters.filter(season_year=2016).row(0, named=True)
    assert f"{row['cold']:,.0f} deaths from cold in the winter of 2016-17" in headline(app)
    assert "Extreme cold accounts for {extreme_cold:,.0f} ({extreme_cold_lower:,.0f} to".format(
        **row
    ) in words(app)
    assert f"was {row['excess']:+,.0f} (".replace("-", "−") in words(app)
    drawn = by_season["rows"].select("value", "value_lower", "value_upper", "extreme", "excess")
    wanted = winters.select("cold", "cold_lower", "cold_upper", "extreme_cold", "excess")
    assert drawn.rows() == [pytest.approx(one) for one in wanted.rows()]
    assert by_season["rows"].filter("chosen")["when"].to_list() == ["2016-17"]

    weeks = by_week["rows"]
    assert (weeks["when"][0], weeks["when"][-1]) == ("2016-W30", "2017-W28")
    assert weeks.drop_nulls("excess")["cold"].sum() == pytest.approx(row["cold"])
    second = weeks.filter(when="2017-W02").select("cold_upper", "excess").row(0)
    assert second == pytest.approx(
        (
            weekly_deaths(with_weather, chosen, Period(2017, 2), years)["cold_upper"].item(),
            weekly_excess(with_weather, chosen, 2017)["excess"][1],
        )
    )

    risks = risk_curve(with_weather, chosen, years)
    assert (curve["rows"]["rise"] + 1).to_list() == pytest.approx(risks["relative_risk"].to_list())
    assert curve["bins"]["weeks"].sum() == 7 * 52 + 1
    assert curve["marks"]["label"][0] == f"Optimum, {risks['optimum'][0]:.1f}\u00a0°C"
    zones = curve["zones"].group_by("zone").agg(pl.min("temperature"))
    starts = dict(zones.rows())
    assert starts["Heat"] == pytest.approx(risks["heat_from"][0])
    assert starts["Extreme heat"] == pytest.approx(risks["extreme_heat_above"][0], abs=0.1)
    assert starts["Cold"] == pytest.approx(risks["extreme_cold_below"][0], abs=0.1)

    everywhere = replace(chosen, regions=None, by_region=True)
    rates = total_deaths(with_weather, everywhere, Season("winter", 2016).weeks, years)
    mapped = {code: area["value"] for code, area in painted(app).items()}
    assert mapped == pytest.approx(dict(rates.select("region", "cold_rate").rows()))
    assert "(modelled)" in painted(app)["ES30"]["words"]


def test_tables_and_downloads_say_that_they_are_modelled_and_simulated():
    with patch("pages.widgets.downloads.menu") as menu:
        app = open_page("temperature", lang="es", season_year="2018")
    assert "(datos simulados)" in headline(app)
    assert menu.call_count == 4
    for (_, _, figure, rows), _ in menu.call_args_list:
        to_altair(figure)
        assert "Estimaciones de un modelo" in figure.caption.source
        table = pl.read_csv(io.BytesIO(table_file(public_table(rows()), "csv")))
        assert table["modelled"].all()
        assert table["simulated"].all()
    assert (
        "Línea de base del exceso: Modelo estacional."
        in menu.call_args_list[0].args[2].caption.source
    )
    for switch in app.main.toggle:
        switch.set_value(True)
    tables = [table.value for table in rerun(app).dataframe]
    assert len(tables) == 4
    assert all(table["status"].str.startswith("según un modelo").all() for table in tables)


def test_another_season_or_region_fits_nothing_and_builds_no_chart(known):
    app = open_page("temperature", region="ES30")
    control(app, "Summer").set_value("2015")
    control(app, "Regions").set_value(["ES51"])
    with (
        patch.object(fitting, "estimate", side_effect=AssertionError("fitted again")),
        patch.object(alt.TopLevelMixin, "to_dict", side_effect=AssertionError("built again")),
    ):
        rerun(app)
    assert dict(app.query_params) == {"region": "ES51", "season_year": "2015"}
    assert "Catalonia: an estimated" in headline(app)


def test_an_estimate_that_could_be_nothing_is_not_called_a_toll(known):
    app = open_page("temperature", region="ES23", ages="0-44", season_year="2018")
    assert "no clear toll from heat" in headline(app)
    assert painted(app)["ES23"]["doubt"] == "zero"


def test_a_season_just_begun_is_not_the_one_shown_first(patchy):
    madrid = Selection(regions="ES30")
    assert latest_season(patchy, madrid) == Season("winter", 2020)
    assert latest_season(patchy, madrid, name="summer") == Season("summer", 2020)


def test_a_season_with_a_gap_has_no_figure(use, patchy):
    use(patchy)
    app = open_page("temperature", region="ES30", season="summer", season_year="2018")
    assert "no estimate of deaths from heat in the summer of 2018" in headline(app)
    assert charts(app)[0].data["rows"].filter("chosen")["value"].to_list() == [None]


def test_a_refused_fit_keeps_the_control_that_undoes_it(known):
    app = open_page("temperature", "temperature.error.years", fitted="2018")
    control(app, "Years that the curves are fitted to").set_value([])
    assert charts(rerun(app))


def test_without_temperatures_it_says_how_to_get_them(use, sample):
    use(sample)
    app = open_page("temperature")
    assert "update --dataset temperature" in words(app)
    assert [link.proto.page for link in app.main.get("page_link")] == ["data"]
    assert not charts(app)


def test_what_concerns_only_early_excess_is_a_note_under_its_chart(known):
    with patch("core.findings.basis._missing_populations", side_effect=early_seasons_only):
        app = open_page("temperature")
    assert not app.warning
    assert any("1 Jan 2010" in note.value for note in app.caption)


def early_seasons_only(rows, _):
    several = "season_year" in rows.columns and rows.height > 1
    return [PopulationGap([], [2012], dt.date(2010, 1, 1))] if several else []
