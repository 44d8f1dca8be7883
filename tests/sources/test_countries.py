"""The country datasets, on real data, in commands and pages."""

import pytest

from core.base.errors import MonitorError
from core.domain.selection import Selection
from core.indicators import indicator
from core.ingest.files import import_files
from tests.pages.app import charts, control, open_page, rerun, words


@pytest.fixture(scope="module")
def countries(shared, built_once):
    folders = [shared / "data" / name for name in ("europe", "stmf", "world")]
    return built_once("countries", lambda path: import_files(*folders, store=path))


def test_published_figures(countries):
    def deaths(dataset, region, **when):
        return indicator(countries, "deaths", Selection(dataset, region)).filter(**when)["value"]

    spain = deaths("europe", None, year=2020)
    assert (spain.len(), spain.sum()) == (53, 498_856)
    assert deaths("stmf", ["FRATNP"], year=2003, week=33).item() == 17_412
    assert deaths("stmf", ["AUS2"], year=2015, week=1).item() == 2925  # the later release's
    assert deaths("world", ["Australia"], year=2015, week=1).item() == 2925


def test_every_open_age_class_completes_its_countrys_total(countries):
    worst = countries.query("""
        select max(abs(parts / total - 1)) from (
            select
                sum(population) filter (age_to - age_from < 999) as parts,
                sum(population) filter (age_to - age_from = 999) as total
            from population where dataset = 'europe' group by region, sex, date
        )""").item()
    assert worst < 1e-3


def test_stmfs_rates_come_back(countries):
    rates = indicator(countries, "rate", Selection("stmf", ["AUS"]))
    # The file's rate for 2020-W52 is 0.0062388.
    assert rates.filter(year=2020, week=52)["value"].item() == pytest.approx(623.88, rel=0.005)


@pytest.mark.parametrize(
    ("arguments", "lack"),
    [
        ("rate --dataset world", "no population for Spain"),
        ("deaths --dataset world --ages 65+", "have no ages"),
        ("deaths --dataset world --sex F", "no figures for women"),
        ("deaths --dataset stmf --ages 90+", "75-84, 85+"),
        ("life-expectancy --dataset stmf", "65, 75, 85"),
        ("standardised-rate --dataset europe --region DE", "only for ages 40+"),
        ("deaths --dataset europe --region DE --sex F --ages 65+", "no ages for women"),
    ],
)
def test_a_command_says_what_its_dataset_lacks(countries, use, command, arguments, lack):
    use(countries)
    result = command("metric", *arguments.split())
    assert result.exit_code == 1
    assert lack in result.stderr


@pytest.mark.parametrize("dataset", ["europe", "stmf", "world"])
def test_pages_open_on_one_country(countries, use, dataset):
    use(countries)
    assert "Spain · both sexes" in words(open_page("mortality", dataset=dataset))
    assert "Spain · both sexes" in words(open_page("tables", dataset=dataset, table="deaths"))
    refused = ["error.no_ages"] if dataset == "world" else []
    life = open_page("life_expectancy", *refused, dataset=dataset)
    assert "have no ages" in words(life) if dataset == "world" else charts(life)


def test_countries_have_a_map_of_the_world_or_of_europe(countries, use):
    use(countries)
    app = open_page("maps", dataset="stmf")
    assert "38 countries" in words(app)
    assert "Australia" in app.get("deck_gl_json_chart")[0].proto.json
    control(app, "Map of").set_value("europe")
    drawn = rerun(app).get("deck_gl_json_chart")[0].proto.json
    assert "Scotland" in drawn
    assert "Australia" not in drawn


def test_an_aggregate_is_never_summed_with_its_members(load):
    store = load("geo\\time\t2020W01\nEU27_2020\t90\nES\t9\nNO\t1")
    assert (
        indicator(store, "deaths", Selection("europe", ["EU27_2020", "NO"]))["value"].item() == 91
    )
    with pytest.raises(MonitorError, match="European Union"):
        indicator(store, "deaths", Selection("europe", ["EU27_2020", "ES"]))


def test_nested_codes_of_ones_own_count_once(load):
    counts = {"FR1": 10, "FR10": 10, "FRB0": 3}
    store = load("region,week,deaths\n" + "".join(f"{r},2020-W01,{n}\n" for r, n in counts.items()))
    assert indicator(store, "deaths", Selection("own"))["value"].item() == 10 + 3
    with pytest.raises(MonitorError, match="FR1 and FR10"):
        indicator(store, "deaths", Selection("own", ["FR1", "FR10"]))
