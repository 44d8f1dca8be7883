"""A refusal's commands, pasted as they are; and the stated reading through the public ways in."""

import shlex
import subprocess

import pytest

from core import api
from core.ingest.advice import quoted_for_windows
from core.store import open_store
from core.store.statements import last_statement


@pytest.fixture
def offered(command, tmp_path, store_path):
    """`offered(text)` gives the flags of each command that the file's refusal prints."""

    def flags(text):
        file = tmp_path / "-my file.csv"
        file.write_text(text, "utf-8")
        refused = command("import", file)
        assert (refused.exit_code, store_path.exists()) == (1, False)
        lines = [line for line in refused.stderr.splitlines() if line.startswith("  python")]
        start = f"  python -m core import {shlex.quote(str(file))} "
        assert all(line.startswith(start) for line in lines)
        return [line.removeprefix(start) for line in lines]

    return flags


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "state,week ending,N,kind\nA,2021-03-13,30,raw\nA,2021-03-13,34,adjusted",
            [
                f"--column {measure}=N --where kind={kind}"
                for measure in ("deaths", "population")
                for kind in ("raw", "adjusted")
            ],
        ),
        (
            "week,Galicia,Asturias\n2022-W09,700,250",
            [f"--across region --set measure={measure}" for measure in ("deaths", "population")],
        ),
        (
            "date,TG\n20220502,152\n20220503,-9999\n20220504,171",
            ["--set region=NAME --set missing=-9999 --set unit=tenths"],
        ),
        ("region,when,deaths\nA,2021-W09,7", ["--column week=when"]),
        ("Ort,week,deaths\nA,2021-W09,7", ["--column region=Ort", "--set region=NAME"]),
        ("kind,Land,week,deaths\nraw,Austria,2021-W09,7", ["--column region=Land"]),
        ("region,week,deaths\nA,2021-W09,<5\nA,2021-W10,9", ["--set 'missing=<5'"]),
        (
            "region,sex,week,deaths\nA,1,2021-W09,5\nA,2,2021-W09,9",
            ["--set male=1 --set female=2", "--set female=1 --set male=2"],
        ),
        ("region,date,tmed\nLugo,2022-07-02,279", ["--set unit=kelvin", "--set unit=tenths"]),
        ("region,date,temp (°F)\nA,2022-05-02,59", ["--set unit=fahrenheit"]),
        (
            "region,year,Población (miles)\nA,2021,612",
            ["--column 'population=Población (miles)' --set unit=thousands"],
        ),
    ],
)
def test_a_refusal_prints_the_commands_that_read_the_file(offered, text, expected):
    assert offered(text)[: len(expected)] == expected


def test_no_command_sets_aside_a_doubt_that_was_not_told(offered):
    rows = "\n".join(f"A,2021-W{week:02},{week * 9}" for week in range(1, 14))
    assert offered(f"region,week,N\n{rows}") == ["--column deaths=N", "--column population=N"]


def test_a_command_is_refused_until_its_region_is_named(offered, command, tmp_path):
    [flags] = offered("week,deaths\n2021-W09,7")
    refused = command("import", tmp_path / "-my file.csv", *flags.split())
    assert (refused.exit_code, "in place of NAME" in refused.stderr) == (1, True)


def test_a_unit_is_not_offered_for_a_table_that_has_it_only_in_part(offered):
    days = "\n".join(f"Lugo,2022-07-0{day},{value}" for day, value in enumerate([20, 21, 77.2], 1))
    assert offered(f"region,date,temperature\n{days}") == []


@pytest.mark.parametrize("header", ["it's $HOME `pwd`; *", '"a ""b"", c"', "", "-x=1", "N\\"])
def test_a_command_can_be_pasted_whatever_the_header_holds(offered, command, tmp_path, header):
    flags = offered(f"region,{header},week\nA,7,2021-W09")[0]
    as_the_shell_reads = subprocess.check_output(["sh", "-c", f"printf '%s\\n' {flags}"], text=True)
    done = command("import", tmp_path / "-my file.csv", *as_the_shell_reads.splitlines())
    assert done.exit_code == 0, done.stderr
    assert open_store().query("select deaths from deaths").item() == 7


def test_python_takes_a_reading_and_the_store_remembers_it_by_its_header(tmp_path, store_path):
    file = tmp_path / "table.csv"
    file.write_text("week,N\n2021-W09,7")
    reading = api.StatedReading(columns={"deaths": "N"}, settings={"region": "Galicia"})
    api.import_files(file, reading=reading, dry_run=True)
    assert not store_path.exists()
    api.import_files(file, reading=reading, dataset="own")
    store = open_store()
    assert store.query("select dataset, region, deaths from deaths").row(0) == ("own", "Galicia", 7)
    assert last_statement(store.meta, ("week", "N")) == (("week", "N"), reading, "own")
    assert last_statement(store.meta, ("week", "M")) is None
    with pytest.raises(api.MonitorError, match="a StatedReading"):
        api.import_files(file, reading="deaths=N")


def test_windows_has_its_own_quotes():
    words = ["deaths=N", "missing=<5", 'a "b"', "my folder\\"]
    assert list(map(quoted_for_windows, words)) == [
        "deaths=N",
        '"missing=<5"',
        '"a ""b"""',
        '"my folder\\\\"',
    ]
