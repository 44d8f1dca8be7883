import io
import subprocess
import sys

import polars as pl
import pytest

from core.base.settings import ROOT
from core.indicators import metrics


def table(result):
    assert result.exit_code == 0, result.stderr
    return pl.read_csv(io.StringIO(result.stdout), infer_schema_length=None)


@pytest.fixture
def run(command, use, sample):
    use(sample)
    return command


def test_import_says_what_it_read_added_and_revised(command, tmp_path):
    file = tmp_path / "deaths.csv"
    file.write_text("region,year,week,deaths\nES30,2020,1,10\nES30,2020,3,2.5\n")
    assert "2 cells read, 2 added, 0 revised" in command("import", file).stderr
    result = command("metric", "deaths")
    assert result.stdout.splitlines()[2].startswith("ES30,2020,2,,")
    assert "not all of Spain" in result.stderr


@pytest.mark.parametrize("name", metrics())
def test_every_indicator(run, name):
    rows = table(run("metric", name, "--years", "2020", "--weeks", "10-11", "--by-region"))
    assert rows.columns[:4] == ["region", "year", "week", "value"]
    assert rows["value"].is_finite().sum() == 4 * 2


def test_regions_go_by_code_or_name(run):
    by_code = table(run("metric", "deaths", "--region", "ES30,ES51"))
    by_name = table(run("metric", "deaths", "--region", "cataluna,Madrid, Comunidad de"))
    assert by_code.equals(by_name)
    assert by_code["region"][0] == "ES30+ES51"


def test_a_life_table_agrees_with_the_series(run):
    rows = table(run("life-table", "--year", 2020, "--week", 53, "--sex", "F"))
    assert ",".join(rows.columns[:10]) == "age,deaths,exposure,mx,qx,lx,dx,Lx,Tx,ex"
    flags = ["--age", 65, "--years", 2020, "--weeks", 53, "--sex", "F"]
    series = table(run("metric", "life-expectancy", *flags))
    assert rows.filter(age=65)["ex"].item() == pytest.approx(series["value"].item())


def test_a_life_table_ignores_even_ages_that_the_data_cannot_give(run):
    flags = ["life-table", "--year", 2019, "--week", 52]
    assert table(run(*flags, "--ages", "20-22")).equals(table(run(*flags)))


def test_output_picks_the_format_by_its_ending(run, tmp_path):
    run("metric", "deaths", "--years", 2019, "--output", tmp_path / "out.parquet")
    assert pl.read_parquet(tmp_path / "out.parquet").height == 52


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("metric deaths --ages 7", "cut through"),
        ("metric deaths --years 2020-2015", "not a set of years"),
        ("metric deaths --region Atlantis", "Atlantis"),
        ("metric deaths --output out.doc", ".csv, .xlsx, .parquet"),
        ("metric deaths --output no/such/folder.csv", "could not be written"),
        ("metric excess --window 0", "1-30"),
        ("metric life-expectancy --age 66", "no life expectancy at age 66"),
        ("life-table --year 2019 --week 53", "2019 has no week 53"),
        ("import no-such-file", "no-such-file"),
    ],
)
def test_a_mistake_gets_one_message(run, words, cause):
    result = run(*words.split())
    assert result.exit_code == 1
    assert cause in result.stderr
    assert not result.stdout


def test_simulated_data_only_on_request(command):
    assert "There are no data yet" in command("metric", "deaths").stderr
    result = command("metric", "deaths", "--demo")
    assert "simulated" in result.stderr
    assert table(result)["simulated"].all()


def test_an_indicator_is_printed_without_loading_the_models_libraries(use, sample):
    """Importing them would take longer than the query does."""
    use(sample)
    words = [sys.executable, "-X", "importtime", "-m", "core", "metric", "excess", "--years=2019"]
    done = subprocess.run(words, cwd=ROOT, check=True, capture_output=True, text=True)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "polars" in loaded and not loaded & {"numpy", "scipy", "altair"}
