"""Against R's regressions, and against published deaths from heat."""

import shutil

import numpy as np
import polars as pl
import pytest

from core.alerts.episodes import episodes_of
from core.api import Period, Selection, Week, indicator, temperature_curve, temperature_deaths
from core.domain.batch import DEATHS, Batch, conform
from core.ingest.files import import_files
from core.store import open_store
from core.store.merge import save
from core.temperature.fit_years import USUAL_YEARS
from core.temperature.fitting import regression
from core.temperature.regression import knots_of, temperature_basis
from core.temperature.series import series_of
from core.temperature.unusual_heat import unusual_heat
from tests.pages.app import open_page, words

SUMMER = tuple(range(22, 36))
PROVINCES, COUNTRY = Selection("provinces"), Selection("europe", "ES")


@pytest.fixture(scope="module")
def real(shared, spain, built_once):
    """The provinces' deaths of 2022 are Spain's, shared out as in 2015-2019."""

    def build(path):
        data = shared / "data"
        shutil.copyfile(spain.path, path)
        files = [*data.glob("provinces/deaths_*"), *data.glob("europe/*mwk*")]
        import_files(*files, data / "temperature", store=path)
        store = open_store(path)
        each = indicator(store, "deaths", Selection("provinces", by_region=True), USUAL_YEARS)
        shares = each.group_by("region").agg(share=pl.sum("value") / each["value"].sum())
        weeks = indicator(store, "deaths", COUNTRY, 2022).select("year", "week", "value")
        cells = shares.join(weeks, how="cross").with_columns(
            deaths=pl.col("share") * pl.col("value"),
            dataset=pl.lit("provinces"),
            sex=pl.lit("T"),
            age_from=0,
            age_to=999,
        )
        save(path, [Batch("shared out", conform(cells, DEATHS, source="file"))], origin="test")

    return built_once("heat", build)


def test_the_regressions_are_those_of_r(shared, real):
    reference = pl.read_csv(shared / "reference/temperature_curves.csv")
    series = series_of(real, COUNTRY) | series_of(real, Selection(by_region=True))
    assert reference["region"].n_unique() > 15
    for (code,), rows in reference.group_by("region"):
        fit = regression(series[code], USUAL_YEARS)
        at = np.percentile(fit.temperatures, rows["percentile"].to_numpy())
        basis = temperature_basis(at, knots_of(fit.temperatures))
        coefficients, covariance = fit.estimate
        assert at == pytest.approx(rows["temperature"].to_numpy(), abs=1e-5)
        assert basis @ coefficients == pytest.approx(rows["log_rr"].to_numpy(), abs=1e-4)
        errors = np.sqrt(np.diag(basis @ covariance @ basis.T))
        assert errors == pytest.approx(rows["se"].to_numpy(), abs=1e-4)


@pytest.mark.parametrize(
    ("selection", "year", "published", "tolerance"),
    [
        (PROVINCES, 2003, 7_559, 0.15),
        (PROVINCES, 2015, 6_149, 0.15),
        (PROVINCES, 2022, 11_324, 0.10),  # Ballester and others (2023)
        (COUNTRY, 2022, 11_324, 0.10),
    ],
)
def test_a_summers_deaths_from_heat(real, selection, year, published, tolerance):
    row = temperature_deaths(real, selection, Period(year, SUMMER), total=True).row(0, named=True)
    assert row["heat"] == pytest.approx(published, rel=tolerance)
    assert 0 < row["heat_lower"] < published < row["heat_upper"]


def test_mild_weeks_between_two_troughs_are_neither_hot_nor_cold(real):
    madrid = Selection("provinces", "Madrid")
    optimum, heat_from = temperature_curve(real, madrid).select("optimum", "heat_from").row(0)
    assert optimum < 12 and 20 < heat_from < 25
    weeks = temperature_deaths(real, madrid, 2019)
    mild = weeks.filter(pl.col("temperature").is_between(optimum, heat_from))
    assert mild.height > 15 and set(mild["heat"]) == set(mild["cold"]) == {0}


def test_august_2003_was_far_hotter_than_usual_and_january_2005_not_hot(real):
    heat = unusual_heat(real, PROVINCES, Week(2003, 31), Week(2003, 34))
    assert 0 < heat.lower < heat.deaths < heat.upper and heat.deaths < 0.9 * heat.attributed
    assert unusual_heat(real, PROVINCES, Week(2005, 1), Week(2005, 8)) is None


def test_a_sum_over_weeks_without_deaths_has_no_value(real):
    rows = temperature_deaths(real, PROVINCES, Period((2021, 2022)))
    gap = rows.filter(year=2021, week=40)
    assert gap.select("heat", "heat_upper", "cold", "deaths").row(0) == (None,) * 4
    assert temperature_deaths(real, PROVINCES, (2021, 2022), total=True)["heat"].item() is None


def test_the_front_page_and_the_bulletin_say_what_the_heat_explains(real, use, command, tmp_path):
    use(real)
    (episode,) = episodes_of(real, Selection(), Week(2015, 29), Week(2015, 29)).to_dicts()
    heat = unusual_heat(real, Selection(), Week.parse(episode["start"]), Week(2015, 29))
    said = f"heat beyond the usual explains {heat.deaths:,.0f} "
    assert 0.3 < heat.deaths / episode["excess"] < 1
    assert said in words(open_page("overview", week="2015-W29"))
    assert "heat beyond" not in words(open_page("overview", week="2015-W05"))  # influenza
    command("bulletin", "--year", 2015, "--week", 29, "--output", tmp_path / "b.html")
    assert said in (tmp_path / "b.html").read_text("utf-8")
