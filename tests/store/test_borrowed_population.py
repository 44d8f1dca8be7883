"""A dataset that declares `population_from`."""

import pytest

from core.domain.selection import Selection
from core.indicators import indicator
from core.ingest.files import import_files
from core.query.catalog import dataset
from core.store import open_store
from tests.samples import steady_population

DEATHS = "dataset,region,year,week,deaths\nmomo,ES30,2021,1,70"


def population(people):
    return steady_population({("ES30", "TOTAL"): people})


def people(store):
    return indicator(store, "rate", Selection("momo"))["population"].item()


@pytest.mark.parametrize("order", [1, -1])
def test_whichever_came_first_and_after_a_change(load, order):
    for text in (DEATHS, population(1000))[::order]:
        store = load(text)
    assert people(store) == 1000
    assert indicator(store, "rate", Selection("momo"))["population_date"].item().year == 2030
    assert people(load(population(1100))) == 1100


def test_its_own_serves_only_where_there_is_none_to_borrow(load):
    own = "dataset,region,date,population\nmomo,ES30,2021-01-01,500"
    assert people(load(DEATHS, own)) == 500
    assert people(load(population(1000))) == 1000


def test_a_snapshot_of_it_alone_brings_the_population_and_its_credit(
    use, spain, shared, command, tmp_path
):
    use(spain)
    (file := tmp_path / "momo.csv").write_text(
        (shared / "cases/15-momo.csv").read_text("utf-8").replace("2023-03-", "2017-03-"), "utf-8"
    )
    import_files(file)
    command("snapshot", "export", tmp_path / "momo.zip", "--dataset", "momo")
    import_files(tmp_path / "momo.zip", store=tmp_path / "other.duckdb")
    aragon = indicator(spain, "rate", Selection(regions="ES24")).filter(year=2017, week=10)
    for store in (open_store(), open_store(tmp_path / "other.duckdb")):
        assert people(store) == aragon["population"].item()
        assert dataset(store, "momo").sources == ("file", "momo")
