"""The rules of docs/merging.md, one small table at a time."""

import pytest

from core.base.errors import MonitorError
from core.domain.selection import Selection
from core.indicators import indicator, weekly_series
from core.store import open_store
from core.store.rollback import roll_back

DEATHS = "region,year,week,sex,age,deaths"
PEOPLE = "region,date,sex,age,population"


def week(*cells, source="file", estimated=False):
    rows = (f"Madrid,2019,10,{cell},spain,{source},{estimated},false" for cell in cells)
    return "\n".join([f"{DEATHS},dataset,source,estimated,simulated", *rows])


def estimates(*cells):
    return week(*cells, source="ine", estimated=True)


def people(*cells, day="2019-03-07", source="file", provisional=False):  # that week's Thursday
    rows = (f"Madrid,{day},{cell},spain,{source},{provisional},false" for cell in cells)
    return "\n".join([f"{PEOPLE},dataset,source,provisional,simulated", *rows])


def figure(sex="T", ages="", column="deaths"):
    try:
        return weekly_series(open_store(), "rate", Selection(sex=sex, ages=ages))[column].item()
    except MonitorError:
        return None


def withdrawn():
    query = "select former from revisions where revised is null order by former"
    return open_store().query(query)["former"].to_list()


@pytest.fixture
def first(load):
    """The total has 4 deaths of unknown age beyond its parts."""
    load(week("T,TOTAL,1004", "T,0-64,200", "T,65-84,300", "T,85+,500"))


def test_a_revised_part_withdraws_the_total_that_it_contradicts(first, load):
    load(week("T,85+,600"))
    assert figure() == 200 + 300 + 600
    assert withdrawn() == [1004]


@pytest.mark.parametrize(("total", "gone"), [(1015, []), (1016, [200, 300, 500])])
def test_a_new_total_withdraws_parts_only_beyond_5_deaths_plus_1_percent(first, load, total, gone):
    load(week(f"T,TOTAL,{total}"))
    assert figure() == total
    assert withdrawn() == gone
    assert figure(ages="85+") == (None if gone else 500)


def test_within_the_allowance_the_newer_gives_the_whole(first, load):
    load(week("T,85+,501"))
    assert figure() == 1001
    load(week("T,TOTAL,1004"))
    assert figure() == 1004
    load(week("T,65+,803"))
    assert (figure(ages="65+"), figure(ages="85+"), figure()) == (803, 501, 200 + 803)
    assert withdrawn() == []


def test_equal_cells_change_nothing(load):
    load(week("T,TOTAL,1000", "T,0-64,200", "T,65+,700"))
    load(week("T,0-64,200", "T,65+,700", source="eurostat"))
    assert figure() == 1000
    load(week("T,TOTAL,1000"))
    assert (figure(ages="65+"), withdrawn()) == (700, [])


def test_an_equal_total_still_wins_over_the_parts_that_come_with_it(first, load):
    load(week("T,TOTAL,1004", "T,85+,400"))
    assert (figure(), figure(ages="85+")) == (1004, 400)


def test_a_part_larger_than_its_total_withdraws_it(load):
    load(week("T,TOTAL,1000"))
    load(week("M,85+,900"))
    assert figure() == 1000
    load(week("M,85+,2000"))
    assert (figure(), withdrawn()) == (None, [1000])


def test_one_firm_cell_leaves_the_rest_of_an_estimated_week(load):
    load(estimates("T,TOTAL,1000", "T,0-84,500", "T,85+,500"))
    load(week("T,85+,600", source="eurostat"))
    assert (figure(), figure(ages="0-84"), figure(column="estimated")) == (1100, 500, True)
    load(estimates("T,TOTAL,1010", "T,0-84,510", "T,85+,500"))
    assert figure() == 510 + 600


def test_a_firm_total_comes_before_newer_estimates_of_its_parts(load):
    load(week("T,TOTAL,1000", source="eurostat"))
    load(estimates("T,TOTAL,1003", "T,0-84,503", "T,85+,500"))
    assert (figure(), figure(column="estimated"), figure(ages="0-84")) == (1000, False, 503)


def test_an_old_and_a_new_population_never_share_a_date(first, load):
    load(people("T,TOTAL,9000", "T,0-84,8000", "T,85+,1000"))
    load(people("T,85-89,700", "T,90+,300"))
    assert (figure(column="population"), withdrawn()) == (9000, [])
    load(people("T,85-89,700", "T,90+,301"))
    assert (figure(column="population"), withdrawn()) == (None, [1000, 8000, 9000])
    assert figure(ages="85+", column="population") == 1001


def test_men_and_women_can_come_in_separate_imports(first, load):
    load(people("M,TOTAL,10", "F,TOTAL,20", "T,TOTAL,30"))
    load(people("M,TOTAL,11"))
    load(people("F,TOTAL,21"))
    assert figure(column="population") == 11 + 21


def test_populations_rank_before_they_are_recent(first, load):
    for count, origin, stands in [
        (1, {"source": "eurostat"}, 1),
        (2, {"source": "ine", "provisional": True}, 2),
        (3, {"source": "eurostat"}, 2),
        (4, {"source": "ine"}, 4),
        (5, {"source": "ine", "provisional": True}, 4),
        (6, {"source": "file"}, 6),
    ]:
        load(people(f"T,TOTAL,{count}", **origin))
        assert figure(column="population") == stands


def test_the_same_wrong_file_twice_is_one_step_back(first, load, store_path):
    for _ in range(2):
        load(week("T,85+,5000"))
    roll_back(store_path)
    assert figure() == 1004


def test_an_implausible_change_goes_through_with_its_worst_case(first, command, tmp_path):
    for count, warned in ((560, False), (5000, True)):
        (tmp_path / "week.csv").write_text(week(f"T,85+,{count}"))
        result = command("import", tmp_path / "week.csv")
        assert (result.exit_code, "rollback" in result.stderr) == (0, warned)
    assert "Madrid, both sexes, all ages, 2019-W10, from 1,060 to 5,500" in result.stderr


def test_a_population_in_thousands_at_another_date_is_warned_of(first, load, command, tmp_path):
    load(people("T,TOTAL,6000000", day="2019-01-01"))
    (tmp_path / "people.csv").write_text(people("T,TOTAL,6000", day="2019-04-01"))
    assert "stored population changes" in command("import", tmp_path / "people.csv").stderr


def test_each_cell_knows_its_import(first, load):
    store = load(week("T,85+,501"))
    query = "select deaths, import_id from deaths order by deaths"
    assert store.query(query).rows() == [(200, 1), (300, 1), (501, 2), (1004, 1)]
    assert indicator(store, "deaths", Selection())["value"].item() == 1001
