import io

import polars as pl
import pytest

from core.ingest.files import import_files
from tests.spread.epidemics import day, table

CASES = {"ES": [1, 2, 4, 7, 9, 15, 20, 31, 40], "PT": [0, 1, 1, 3, 2, 5, 6, 6, 9], "IS": [1] * 9}


@pytest.fixture
def spread(command):
    """`spread("fit")` gives the printed table."""

    def run(*words):
        result = command("spread", *words)
        assert result.exit_code == 0, result.stderr
        return pl.read_csv(io.StringIO(result.stdout))

    return run


@pytest.fixture
def march(shared):
    import_files(shared / "data/ecdc/ecdc_2020-03-25.xlsx")
    return "--borders", shared / "data/ecdc/country_borders.csv"


def test_k_and_the_next_day_meet_the_reference(spread, march, shared):
    reference = pl.read_csv(shared / "reference/spread_2020-03-25.csv")
    for (measure,), expected in reference.group_by("measure"):
        codes = ",".join(expected["country"].unique())
        rows = spread("fit", "--measure", measure, "--country", codes, *march)
        assert rows.columns[:3] == ["country", "neighbour", "k"]
        assert rows["country", "neighbour"].equals(expected["country", "neighbour"])
        assert rows["k"].to_list() == pytest.approx(expected["k"].to_list(), rel=1e-5, abs=0)
    rows = spread("forecast", "--country", "DE,ES", "--days", 1, *march)
    assert rows.columns[:4] == ["country", "date", "cumulative", "new"]
    assert rows["new"].to_list() == pytest.approx([2447.0, 6049.6], abs=0.05)


def test_every_real_country_is_forecast_or_named_as_left_out(command, spread, march):
    result = command("spread", "forecast", "--days", 1)
    inside = set(pl.read_csv(io.StringIO(result.stdout))["country"])
    assert {"NA", "GB", "GR", "IS", "PF", "CA"} <= inside
    outside = set(spread("countries")["country"]) - inside
    assert {"JPG11668", "TW"} <= outside
    assert all(f"({code})" in result.stderr for code in outside)


def test_a_past_forecast_comes_with_what_followed(load, spread):
    load(table(**CASES))
    rows = spread("forecast", "--country", "Spain", "--as-of", day(7), "--window", 5, "--days", 3)
    assert rows["date"].to_list() == [str(day(number)) for number in (8, 9, 10)]
    assert rows["reported_new"].to_list() == [31, 40, None]
    assert rows["naive_new"].to_list() == pytest.approx([58 / 7] * 3)
    assert spread("errors", "--country", "ES")["naive_error"][0] == pytest.approx(31 - 58 / 7)


def test_neighbours_come_from_the_flag_else_the_import_else_the_outlines(load, spread, tmp_path):
    def neighbours(*flags):
        return spread("fit", "--country", "ES", *flags)["neighbour"].to_list()

    load(table(**CASES))
    assert neighbours() == ["ES", "PT"]
    load("country,neighbour\nIS,ES")
    assert neighbours() == ["ES", "IS"]
    assert neighbours("--outlines") == ["ES", "PT"]
    (tmp_path / "borders.csv").write_text("country;neighbour\nIS;PT\n")
    assert neighbours("--borders", tmp_path / "borders.csv") == ["ES"]


@pytest.mark.parametrize(
    ("words", "why"),
    [
        (["fit", "--country", "Narnia"], "no country “Narnia”"),
        (["fit", "--as-of", "2019-01-01"], "outside the data"),
        (["fit", "--epidemic", "flu"], "not one of: own"),
        (["fit", "--borders", __file__], "test_commands.py: "),
        (["forecast", "--days", 15], "1<=x<=14"),
        (["errors", "--as-of", day(5)], "fewer than 8 days"),
    ],
)
def test_a_mistake_gets_one_message(load, command, words, why):
    load(table(**CASES))
    result = command("spread", *words)
    assert result.exit_code != 0
    assert why in result.stderr
    assert not result.stdout


def test_without_an_epidemic_only_demo_gives_figures(command, spread, use, sample):
    assert "update --dataset ecdc" in command("spread", "fit").stderr
    use(sample)
    assert "update --dataset ecdc" in command("spread", "fit").stderr
    for name in ("fit", "forecast", "errors", "countries"):
        assert spread(name, "--demo", "--country", "DE")["simulated"].all()


def test_without_any_population_the_fit_says_so(load, command):
    load("country,date,cases\nES,2021-03-01,4")
    assert "No country in these data has a population" in command("spread", "fit").stderr
