"""What hospital admissions do to the outlook, and where they do nothing."""

from dataclasses import replace

import numpy as np
import polars as pl
import pytest
from polars.testing import assert_frame_equal

from benchmarks.admissions import DEATHS, LAG, SPAIN, releases
from core import api
from core.api import Selection, Week
from core.outlook.known_weeks import known_weeks_of
from core.outlook.prediction import predict
from tests.samples import weekly_table
from tests.standin.erviss import rates_file

OLD = Selection(ages="60+")


def known(store, cut_off, selection=OLD):
    (series,) = known_weeks_of(store, selection, cut_off, cut_off.plus(6)).values()
    return series


@pytest.mark.parametrize(
    ("selection", "as_of", "used"),
    [
        (OLD, "2024-W44", [0, 0, 0, 1, 1, 1]),
        (OLD, "2025-W11", [1, 1, 0, 0, 0, 0]),
        (Selection(ages="65+", sex="F"), "2025-W02", [1] * 6),
        (Selection(ages="60-84"), "2025-W02", [0] * 6),
        (OLD, "2023-W44", [0] * 6),  # 44 weeks to learn from
        (OLD, "2023-W45", [0, 0, 1, 1, 1, 1]),
    ],
)
def test_outside_their_scope_every_figure_is_as_without_them(
    with_admissions, without_admissions, selection, as_of, used
):
    rows, plain = (
        api.outlook(one, selection, as_of) for one in (with_admissions, without_admissions)
    )
    assert (rows.columns[-1], rows["admissions_used"].to_list()) == ("admissions_used", used)
    # Two stores' sums can differ in the last bit.
    assert ((rows["value"] / plain["value"] - 1).abs() > 1e-9).to_list() == used
    unused = ~rows["admissions_used"]
    assert_frame_equal(rows.filter(unused), plain.filter(unused), rel_tol=1e-9)


def test_only_spain_uses_them_among_countries(load, tmp_path):
    weeks = [Week(2023, 1).plus(later) for later in range(110)]
    (file := tmp_path / "countries.csv").write_text(
        weekly_table((2014, 1), (2025, 1), lambda *cell: 1000 + cell[-1] % 7, ["ES", "FR"])
    )
    api.import_files(file, dataset="europe")
    store = load(rates_file({str(week): 30 + week.week for week in weeks}))
    each = api.outlook(store, Selection("europe", ["ES", "FR"], by_region=True), "2025-W01")
    assert each.filter(horizon=1).select("region", "admissions_used").rows() == [
        ("ES", True),
        ("FR", False),
    ]
    assert not api.outlook(store, Selection("europe", ["ES", "FR"]), "2025-W01")[
        "admissions_used"
    ].any()


def test_the_last_ratio_is_kept_for_two_weeks_after_the_admissions_end(with_admissions):
    series = known(with_admissions, Week(2024, 52))
    ending = np.where(np.arange(len(series.week)) <= series.last + 2, series.admissions, np.nan)
    informed, plain = (predict(replace(series, admissions=rates), 6) for rates in (ending, None))
    ratios = informed.value / plain.value
    assert informed.admissions_used.tolist() == [True] * 4 + [False] * 2
    assert ratios[1] != 1 and ratios[2:].tolist() == pytest.approx([ratios[1]] * 2 + [1] * 2)


def test_a_later_epidemic_raises_its_own_weeks_and_teaches_nothing(with_admissions):
    series = known(with_admissions, Week(2024, 52))
    doubled = series.admissions * np.where(np.arange(len(series.week)) > series.last + 3, 2, 1)
    before, after = predict(series, 6), predict(replace(series, admissions=doubled), 6)
    assert (after.value[:3] == before.value[:3]).all()
    assert (after.value[3:] > 1.03 * before.value[3:]).all()


def test_they_help_on_the_releases_as_published(shared, tmp_path):
    """Against the prototype's errors in a release's newest week, to within 0.3 points."""
    api.import_files(DEATHS, store=tmp_path / "deaths.duckdb")
    store = api.open_store(tmp_path / "deaths.duckdb")
    deaths = {
        Week(year, week): count
        for _, year, week, count, *_ in api.indicator(store, "deaths", SPAIN).rows()
    }
    scored = []
    for newest, release in releases():
        series = known(store, newest.plus(-LAG), SPAIN)
        rates = dict(
            release.filter(age="65+").select("yearweek", pl.col("value").cast(float)).rows()
        )
        weeks = zip(series.year, series.week, strict=True)
        stored = np.array([rates.get(f"{year}-W{week:02}", np.nan) for year, week in weeks])
        plain, informed = predict(series, LAG), predict(replace(series, admissions=stored), LAG)
        for step in (2, 3):
            came = deaths[newest.plus(step + 1 - LAG)]
            errors = (100 * abs(one.value[step] / came - 1) for one in (plain, informed))
            covered = bool(informed.lower[step] <= came <= informed.upper[step])
            scored.append((newest.year - (newest.week < 30), step + 1, *errors, covered))
    rows = pl.DataFrame(scored, ["winter", "horizon", "plain", "informed", "covered"], orient="row")
    by_winter = (
        rows.filter(horizon=4).group_by("winter").agg(pl.len(), pl.mean("plain", "informed"))
    )
    first, second = by_winter.sort("winter").drop("winter").rows()
    assert [*first, *second] == pytest.approx([17, 2.99, 2.71, 15, 4.89, 3.57], abs=0.3)
    assert rows["informed"].mean() < 5 / 6 * rows["plain"].mean()
    assert rows["covered"].mean() >= 0.9
