"""Against R's regressions and pooling, and against published optima."""

import shutil

import numpy as np
import polars as pl
import pytest

from core.alerts.episodes import episodes_of
from core.api import Period, Selection, Week, temperature_curve, temperature_deaths
from core.ingest.files import import_files
from core.temperature.fit_years import USUAL_YEARS
from core.temperature.fitting import curves, regression
from core.temperature.regression import knots_of, temperature_basis
from core.temperature.series import series_of
from core.temperature.unusual_heat import unusual_heat
from tests.pages.app import open_page, words

PROVINCES = Selection("provinces")
PERIODS = {
    "2003 W22-35": Period(2003, "22-35"),
    "2015 W22-35": Period(2015, "22-35"),
    "2015-2019 a year": Period("2015-2019"),
}


@pytest.fixture(scope="module")
def real(shared, spain, built_once):
    def build(path):
        shutil.copyfile(spain.path, path)
        data = shared / "data"
        import_files(data / "provinces/deaths_totals.csv.gz", data / "temperature", store=path)

    return built_once("heat", build)


def test_the_curves_are_those_of_r(shared, real):
    reference = pl.read_csv(shared / "reference/heat_curves.csv")
    assert reference.select("dataset", "region").n_unique() == 52 + 19
    for (dataset, code), rows in reference.group_by("dataset", "region"):
        each = Selection(dataset, by_region=True)
        fit, curve = regression(series_of(real, each)[code], USUAL_YEARS), curves(real, each)[code]
        at = np.percentile(fit.temperatures, rows["percentile"].to_numpy())
        basis = temperature_basis(at, knots_of(fit.temperatures))
        errors = np.sqrt(np.diag(basis @ fit.estimate.covariance @ basis.T))
        for name, found, tolerance in (
            ("temperature", at, 1e-5),
            ("log_rr_own", basis @ fit.estimate.coefficients, 1e-4),
            ("se_own", errors, 1e-4),
            ("log_rr_pooled", basis @ curve.coefficients, 5e-3),
        ):
            assert found == pytest.approx(rows[name].to_numpy(), abs=tolerance), (code, name)
        assert curve.optimum == pytest.approx(rows["optimum"][0], abs=0.3)


def test_the_deaths_are_those_of_the_reference(shared, real):
    for row in pl.read_csv(shared / "reference/heat_deaths.csv").iter_rows(named=True):
        period, whole = PERIODS[row["period"]], row["region"] == "all"
        selection = Selection(row["dataset"], by_region=not whole)
        total = temperature_deaths(real, selection, period, total=True).filter(region=row["region"])
        found = {name: total[name].item() / len(period.years) for name in list(row)[3:]}
        for name in ("deaths", "heat", "cold"):  # the reference is rounded to a tenth
            assert found[name] == pytest.approx(row[name], rel=0.01, abs=0.07), row
        if whole:
            for name in ("heat_lower", "heat_upper", "cold_upper"):
                assert found[name] == pytest.approx(row[name], rel=0.05), row
            # A summer's is so near 0 that another seed moves it by far more than 5% of itself.
            scale = row["cold"] if period.weeks else row["cold_lower"]
            assert found["cold_lower"] == pytest.approx(row["cold_lower"], abs=0.05 * scale), row


def test_the_optima_are_near_the_published_ones_and_heat_begins_there(shared, real):
    published = pl.read_csv(shared / "reference/heat_published_optima.csv")
    rows = temperature_curve(real, Selection("provinces", by_region=True)).unique("region")
    assert rows["heat_from"].equals(rows["optimum"])
    both = published.join(rows, on="region")
    assert both.height == 43
    assert (both["optimum"] - both["optimum_right"]).abs().mean() == pytest.approx(1.1, abs=0.05)


def test_august_2003_was_far_hotter_than_usual_and_january_2005_not_hot(real):
    heat = unusual_heat(real, PROVINCES, Week(2003, 31), Week(2003, 34))
    assert 0 < heat.lower < heat.deaths < heat.upper and heat.deaths < 0.9 * heat.attributed
    assert unusual_heat(real, PROVINCES, Week(2005, 1), Week(2005, 8)) is None


def test_the_front_page_and_the_bulletin_say_what_the_heat_explains(real, use, command, tmp_path):
    use(real)
    (episode,) = episodes_of(real, Selection(), Week(2015, 29), Week(2015, 29)).to_dicts()
    heat = unusual_heat(real, Selection(), Week(**episode["start"]), Week(2015, 29))
    said = f"heat beyond the usual explains {heat.deaths:,.0f} "
    assert 0.3 < heat.deaths / episode["excess"] < 1
    assert said in words(open_page("overview", week="2015-W29"))
    assert "heat beyond" not in words(open_page("overview", week="2015-W05"))  # influenza
    command("bulletin", "--year", 2015, "--week", 29, "--output", tmp_path / "b.html")
    assert said in (tmp_path / "b.html").read_text("utf-8")
