"""The baselines against published figures, and `seasonal` against what is claimed for it."""

import gzip
import io

import polars as pl
import pytest

from core.baselines import total_excess, weekly_excess
from core.baselines.backtest import backtest
from core.domain.baselines import BASELINES, Method
from core.domain.columns import public_table
from core.domain.periods import Period
from core.domain.regions import communities
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.ingest.files import import_files
from core.store import open_store

TESTED = Period(tuple(range(2012, 2020)))
SIMPLE = [name for name in BASELINES if name not in ("seasonal", "vienna")]


@pytest.fixture(scope="module")
def europe(shared, built_once):
    return built_once("europe", lambda path: import_files(shared / "data/europe", store=path))


def scores(store, selection):
    """The first nine rows of a backtest, by baseline."""
    rows = backtest(store, selection, TESTED).head(len(BASELINES))
    return {row["baseline"]: row for row in rows.iter_rows(named=True)}


@pytest.mark.parametrize("name", SIMPLE)
def test_spain_in_2020(spain, shared, name):
    reference = pl.read_csv(shared / "reference/spain_baselines_2020.csv")
    rows = weekly_excess(spain, Selection(), 2020, Method(name))
    assert rows["expected"][:52].to_list() == pytest.approx(reference[name].to_list(), abs=1e-3)
    assert rows["observed"][:52].to_list() == reference["observed"].to_list()
    assert rows["expected"][52] == rows["expected"][51]


def test_karlinsky_and_kobaks_excess(shared, load):
    store = load((shared / "data/world/world_mortality.csv").read_text("utf-8"))
    published = pl.read_csv(shared / "reference/karlinsky_kobak_2020.csv")
    for (country,), weeks in published.group_by("country"):
        rows = weekly_excess(store, Selection("world", country), 2020, Method("linear-trend"))
        assert rows["excess"].to_list() == pytest.approx(weeks["excess"].to_list(), abs=0.1)


def test_england_and_wales_in_spring_2020(shared, load):
    lines = gzip.decompress((shared / "data/stmf/stmf_2020-12-14.csv.gz").read_bytes()).decode()
    kept = (line for line in lines.splitlines() if line.startswith(("Country", "GBRTENW")))
    store = load("\n".join(kept))

    def spring(*years):
        period = Week(2020, 8), Week(2020, 20)
        method = Method("week-average", years)
        total = total_excess(store, Selection("stmf", "GBRTENW"), *period, method)
        return total.select("observed", "expected").row(0)

    assert spring(*range(2010, 2020)) == pytest.approx((189_786, 132_676.7), abs=0.05)
    assert spring(2010, 2019)[1] == pytest.approx(128_511, abs=0.5)


def test_viennas_sample(shared, command):
    deaths, population = (shared / f"data/vienna/{name}_sample.csv" for name in ("deaths", "pop"))
    result = command("vienna", "--deaths", deaths, "--population", population, "--year", 2007)
    rows = pl.read_csv(io.StringIO(result.stdout))
    reference = pl.read_csv(shared / "reference/vienna_2007.csv")
    assert rows.columns[:4] == ["week", "expected", "lower", "upper"]
    assert rows["expected"].sum() == pytest.approx(1493)
    for column in ("expected", "before_smoothing"):
        assert rows[column].to_list() == pytest.approx(reference[column].to_list(), abs=1e-4)
    assert rows.select("lower", "upper").equals(reference.select("lower", "upper"))
    assert "35 days" in result.stderr


def test_seasonal_is_the_best_for_spain(spain):
    by_name = scores(spain, Selection())
    errors = [by_name[name]["weekly_error"] for name in ("week-average", "week-trend")]
    assert errors == pytest.approx([4.64, 5.46], abs=0.005)
    assert next(iter(by_name)) == "seasonal"
    assert by_name["seasonal"]["error_ratio"] <= 0.85
    assert abs(by_name["seasonal"]["bias"]) < 1


def test_seasonal_is_the_best_for_the_communities_and_its_intervals_hold(spain):
    regions = [code for code in communities() if code not in ("ES63", "ES64")]
    by_name = scores(spain, Selection(regions=regions, by_region=True))
    seasonal = by_name["seasonal"]
    assert by_name["week-average"]["weekly_error"] == pytest.approx(7.49, abs=0.005)
    assert next(iter(by_name)) == "seasonal"
    assert seasonal["error_ratio"] <= 0.90
    assert abs(seasonal["bias"]) < 1
    assert 93 <= seasonal["coverage"] <= 97
    assert seasonal["coverage_weeks_1_10"] >= 88
    assert seasonal["yearly_coverage"] >= 85


def test_the_same_settings_hold_across_europe(europe):
    by_name = scores(europe, Selection("europe", by_region=True))
    assert next(iter(by_name)) == "seasonal"
    assert by_name["seasonal"]["error_ratio"] <= 0.92
    assert 93 <= by_name["seasonal"]["coverage"] <= 97


def test_the_pandemic_does_not_bend_spains_later_years(europe):
    rows = weekly_excess(europe, Selection("europe", "ES"), range(2020, 2024))
    yearly = rows.filter(pl.col("week") <= 52).group_by("year").agg(pl.sum("expected"))
    assert set(public_table(rows)["reference"]) == {"2010-2019"}
    # 2015-2019 saw 410,000 to 424,000 deaths a year, and 2020-2022 saw 448,000 to 489,000.
    assert yearly["expected"].is_between(415_000, 432_000).all()


def test_the_wave_follows_spains_earlier_winters(shared, store_path):
    import_files(shared / "data/formats/eurostat/demo_r_mwk_ts_2026-08-17.jsonstat.json")
    rows = weekly_excess(open_store(store_path), Selection("europe", "ES"), range(2024, 2027))
    rows = rows.head(52 + 52 + 22)
    assert 100 * (rows["excess"].abs() / rows["observed"]).mean() == pytest.approx(3.80, abs=0.005)
    assert rows.filter(year=2024)["expected"].sum() == pytest.approx(433_328, abs=0.5)
