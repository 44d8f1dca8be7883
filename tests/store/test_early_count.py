"""Eurostat's last four weeks are an early count, which gives way once INE is four weeks ahead."""

import pytest

from core.base.errors import MonitorError
from core.domain.selection import Selection
from core.indicators import weekly_series
from core.ingest.files import import_files
from core.ingest.snapshots.export import snapshot_files, write_snapshot
from core.store import open_store
from core.store.rollback import roll_back

HEADER = "region,year,week,age,deaths,dataset,source,provisional,estimated,simulated"
# INE's total is further from Eurostat's ages than the 5 deaths plus 1% that rounding explains.
EUROSTAT = {"TOTAL": 1000, "0-64": 200, "65+": 800}
INE = {"TOTAL": 1030, "0-64": 210, "65+": 820}
INE_TOTALS = {"TOTAL": 1030}


def table(cells, weeks, marks, region, year=2019):
    rows = (
        f"{region},{year},{week},{age},{count},spain,{marks},false"
        for week in weeks
        for age, count in cells.items()
    )
    return "\n".join([HEADER, *rows])


def eurostat(last, *, first=1, provisional=True, cells=EUROSTAT, region="Madrid", **year):
    return table(cells, range(first, last + 1), f"eurostat,{provisional},false", region, **year)


def ine(last, *, first=1, cells=INE, region="Madrid", **year):
    return table(cells, range(first, last + 1), "ine,false,true", region, **year)


def whose(ages="", region="ES30", store=None):
    """A letter a week: `e` for Eurostat's provisional count, `E` its final one, `i` for INE's."""
    cell = ages or "TOTAL"
    letters = {
        (EUROSTAT[cell], True, False): "e",
        (EUROSTAT[cell], False, False): "E",
        (INE[cell], False, True): "i",
    }
    rows = weekly_series(open_store(store), "deaths", Selection(regions=region, ages=ages))
    figures = rows.drop_nulls("value").select("value", "provisional", "estimated").rows()
    return "".join(letters.get(figure, "?") for figure in figures)


def notes():
    query = "select notes_en from imports order by import_id desc limit 1"
    return " ".join(open_store().query(query).item())


def test_ine_keeps_the_last_four_weeks_when_eurostat_comes_after_it(load):
    load(ine(14))
    store = load(eurostat(10))
    assert whose() == whose("65+") == "eeeeee" + "iiii" + "iiii"
    assert store.query("select distinct source from deaths where week = 7").item() == "ine"
    assert "Madrid, 2019-W07 to 2019-W10: INE's estimates are used instead" in notes()


def test_the_four_weeks_wait_for_ine_and_do_not_creep_back(load):
    load(eurostat(10))
    load(ine(13))
    assert (whose(), "early count" in notes()) == ("eeeeeeeeee" + "iii", False)
    store = load(ine(14))
    kept = "select week, revised from revisions where former = 1000 order by week"
    assert store.query(kept).rows() == [(7, 1030), (8, 1030), (9, 1030), (10, 1030)]
    load(ine(15))  # the last of Eurostat's weeks that is still stored is now the sixth
    assert whose() == "eeeeee" + "iiii" + "iiiii"


def test_each_release_moves_the_four_weeks_on(load):
    load(eurostat(10), ine(16))
    load(eurostat(12))
    assert whose() == "eeeeeeee" + "iiii" + "iiii"
    load(eurostat(13))
    assert whose() == "eeeeeeeeeeeee" + "iii"


def test_the_same_releases_again_change_nothing(load, store_path):
    load(eurostat(10))
    load(ine(14, cells=INE_TOTALS))
    load(eurostat(10), ine(14, cells=INE_TOTALS))
    assert whose() == "eeeeee" + "iiii" + "iiii"
    roll_back(store_path)
    assert whose() == "eeeeeeeeee"


def test_weeks_that_are_not_provisional_stay_and_return(load):
    load(eurostat(8, provisional=False), eurostat(10, first=9), ine(14))
    assert whose() == "EEEEEEEE" + "ii" + "iiii"
    load(eurostat(10, provisional=False))
    assert (whose(), "early count" in notes()) == ("EEEEEEEEEE" + "iiii", False)


def test_each_region_is_judged_alone(load):
    ends = {"Aragón": 9, "Madrid": 10, "Galicia": 11}
    counts = [eurostat(last, region=region) for region, last in ends.items()]
    load(*counts, *(ine(14, region=region) for region in ends))
    assert whose(region="ES24") == "eeeee" + "iiii" + "iiiii"
    assert whose(region="ES30") == "eeeeee" + "iiii" + "iiii"
    assert whose(region="ES11") == "eeeeeeeeeee" + "iii"


def test_totals_alone_give_the_whole_and_leave_the_ages(load):
    load(eurostat(10), ine(14, cells=INE_TOTALS))
    assert (whose(), whose("65+")) == ("eeeeee" + "iiii" + "iiii", "eeeeeeeeee")
    load(eurostat(10, cells={"65+": 900}))
    assert whose().endswith("iiii" + "iiii")


def test_deaths_of_unknown_age_are_not_added_to_ages_that_hold_them(load):
    load(eurostat(10, cells={"TOTAL": 1000, "0-64": 200, "65+": 790, "UNK": 10}))
    load(ine(14, cells={"0-64": 210, "65+": 820}))
    assert whose() == "eeeeee" + "iiii" + "iiii"


def test_the_weeks_run_across_a_new_year_with_a_week_53(load):
    counts = eurostat(53, first=50, year=2020), eurostat(2, year=2021)
    load(*counts, ine(53, first=50, year=2020), ine(6, year=2021))
    assert whose() == "ee" + "iiii" + "iiii"


def test_an_early_count_without_an_estimate_stands_and_is_named(load):
    load(eurostat(10))
    load(ine(14, first=10))
    assert whose() == "eeeeeeeee" + "i" + "iiii"
    assert "Madrid, 2019-W07 to 2019-W09: Eurostat's figures are an early count" in notes()
    assert "Madrid, 2019-W10: INE's estimates are used" in notes()


def test_a_plain_table_still_comes_before_both(load):
    load(eurostat(10), ine(14))
    load(table(EUROSTAT, [9], "file,false,false", "Madrid"))
    load(ine(14))
    assert whose() == "eeeeee" + "iiEi" + "iiii"


def test_a_snapshot_remembers_where_eurostat_ended(load, tmp_path):
    write_snapshot(snapshot_files(load(eurostat(10), ine(14))), snapshot := tmp_path / "snapshot")
    (tmp_path / "ine.csv").write_text(ine(15))
    for file in (snapshot, tmp_path / "ine.csv"):
        import_files(file, store=tmp_path / "other.duckdb")
    assert whose(store=tmp_path / "other.duckdb") == "eeeeee" + "iiii" + "iiiii"

    manifest = snapshot / "manifest.json"
    manifest.write_text(manifest.read_text().replace('ES30": "2019-W10', 'ES30": "soon'))
    with pytest.raises(MonitorError, match="manifest"):
        import_files(snapshot)
