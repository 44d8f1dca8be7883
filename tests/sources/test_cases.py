"""The shared files that were once misread or refused, each with its right result."""

import pytest

from tests.sources.reading import cells, notes, read, refusal, temperatures

NORTE, NORLAND = "Villa Norte T 0+", "Norland T 0+"
# The datasets, some of the cells, and part of a note.
READ = {
    "01": (
        "stmf",
        {
            "ESP T 0-64 2021-W10": 900,
            "ESP T 65-84 2021-W10": 3100,
            "ESP T 85+ 2021-W10": 4000,
            "ESP T 0+ 2021-W10": 8000,
        },
        "",
    ),
    "02": ("own", {f"{NORTE} 2020-W01": 111, f"{NORTE} 2019-W01": None}, "Line 3"),
    "03": ("own", {"Lakeside T 0+ 2021-W10": 240, "Lakeside T 0+ 2021-W12": 262}, "most of its"),
    "04": ("own", {"Brittany T 0+ 2021-W05": 700, "France T 0+ 2021-W05": None}, "France"),
    "05a": ("own", {"Badajoz T 0+ 2021-W05": 41, "Cáceres T 0+ 2021-W05": 41}, "provincia"),
    "05b": ("own", {"Teruel T 0+ 2020-W14": 61}, "provincia"),
    "06": ("own", {"Madrid T 0+ 2020-W14": 2500, "Getafe T 0+ 2020-W14": 110}, "municipio"),
    "08": ("own", {f"{NORLAND} 2021-W05": 170, f"{NORLAND} 2021-W06": 181}, ""),
    "10": (
        "spain",
        {
            f"ES{code} T 0+ 2021-W05": n
            for code, n in {61: 1900, 53: 170, 41: 700, 52: 1500}.items()
        },
        "",
    ),
    "11": (
        "own",
        {
            f"Villa Norte T {age} 2021-W05": n
            for age, n in {"0-64": 10, "65-79": 20, "80+": 70}.items()
        },
        "0-64",
    ),
    "13": (
        "europe spain provinces",
        {"ES T 0+ 2021-W05": 11000, "ES24 T 0+ 2021-W05": 330, "ES242 T 0+ 2021-W05": 40},
        "",
    ),
    "14a": ("europe", {"CZ T 0+ 2021-W05": 3100, "CZ T 0+ 2021-W06": 3050}, ""),
    "14b": ("europe", {"BE T 0+ 2019-W05": 2510, "BE T 0+ 2019-W06": None}, ""),
    "14c": ("europe", {"ES T 0+ 2021-W05": 11200}, ""),
    "14d": ("europe", {"ES T 0+ 2021-W05": 11000, "ES T 0+ 2021-W06": 10500}, ""),
    "16a": ("provinces", {"ES431 T 0+ 2021-W05": 190, "ES432 T 0+ 2021-W05": 120}, ""),
    "18a": ("own", {f"{NORLAND} 2021-W05": 170, f"{NORLAND} 2021-W06": 181}, ""),
    "18b": ("own", {f"{NORTE} 2021-W05": 31}, "unknown"),
    "18c": ("own", {f"{NORLAND} 2019-W02": 110, "Sudland T 0+ 2018-W02": 200}, ""),
    "20": ("spain", {"ES61 T 0+ 2021-W05": 1904, "ES61 T 0+ 2021-W06": 1850}, "1904"),
}
REFUSED = {"05c": "column quarter", "09": "ambiguous", "12": "the limit of"}


@pytest.fixture
def case(shared):
    return lambda number: next((shared / "cases").glob(f"{number}-*"))


@pytest.mark.parametrize("number", READ)
def test_a_case_is_read(case, number):
    datasets, expected, note = READ[number]
    batch = read(case(number).read_bytes())
    assert set(batch.deaths["dataset"]) == set(datasets.split())
    assert {cell: cells(batch).get(cell) for cell in expected} == expected
    assert note in notes(batch)


@pytest.mark.parametrize("number", REFUSED)
def test_a_case_is_refused(case, number):
    assert REFUSED[number] in refusal(case(number).read_bytes())


def test_an_odd_row_does_not_keep_spain_out(case):
    batch = read(case("17").read_bytes())
    assert sorted(batch.epidemic.select("country", "cases").rows()) == [("ES", 500), ("GU", -4 + 4)]


def test_standard_output_guards_a_formula(case, command):
    command("import", case("19"))
    assert "\n'=1+1,2021,5,10" in command("metric", "deaths", "--dataset", "own").stdout


# The flags, and what is then read: cells of counts, or days of temperatures.
STATED = {
    "23": ("", {"ES618 2023-07-10": 28.1, "ES618 2023-07-12": 34.5}),
    "25": ("", {"Norte M 0+ 2021-W09": 21, "Norte F 0+ 2021-W09": 14}),
    "27": ("", {"Ohio T 0+ 2026-W02": 2810, "Ohio T 0+ 2026-W04": 2690}),
    "32": ("--set region=Zaragoza", {"ES243 2023-07-10": 24.3, "ES243 2023-07-16": 30.3}),
    "33": (
        "--column 'deaths=Observed Number' --where Type=Weighted",
        {"Maine T 0+ 2021-W10": 304, "Maine T 0+ 2021-W11": 314},
    ),
    "34": ("--across region --set measure=deaths", {"ES24 T 0+ 2022-W09": 290}),
    "35": ("--where indicativo=Y001", {"ES241 2023-06-05": 20.4, "ES241 2023-06-11": 26.4}),
    "36": (
        "--set region=Soria --set unit=tenths --set missing=-9999",
        {"ES417 2022-05-02": 15.2, "ES417 2022-05-05": None},
    ),
    "37": ("", {"ES423 2023-05-01": 15, "ES423 2023-05-07": 21}),
    "38": ("--column deaths=Total", {"ES24 T 0+ 2022-W10": 310}),
    "39": ("--set 'missing=<5'", {"Norte T 0+ 2021-W09": 93, "Norte T 0-64 2021-W09": None}),
    "40": ("--set male=1 --set female=6", {"Soria M 0+ 2021-W09": 12, "Soria F 0+ 2021-W09": 14}),
    "41": ("", {"Villalta T 0+ 2023-W18": 91, "Villalta 2023-05-07": 26.5}),
    "43": ("", {"ES417 T 0+ 2022-01-01": 88_100, "ES242 T 0+ 2022-01-01": 133_500}),
    "44": ("--set weeks=cut", {"ES24 T 0+ 2020-W53": 315, "ES24 T 0+ 2021-W01": 322}),
}


@pytest.mark.parametrize("number", STATED)
def test_a_case_is_read_as_stated(case, number):
    flags, expected = STATED[number]
    batch = read(case(number).read_bytes(), flags=flags)
    found = cells(batch) | ({} if batch.temperatures is None else temperatures(batch))
    assert {cell: found.get(cell) for cell in expected} == expected


@pytest.mark.parametrize(
    ("number", "said"),
    [
        ("21", "Warning: the new totals contradict"),
        ("22", "Warning: 14 days of Segovia move by −7.7 °C"),  # 8 days by −9.4, and 6 by −5.4
        ("24", "running total"),
        ("29", "Warning: the population of Norte looks like thousands"),
    ],
)
def test_a_case_does_not_pass_in_silence(shared, command, number, said):
    for file in sorted((shared / "cases").glob(f"{number}-*")):  # the one `before` comes first
        done = command("import", file)
    assert said in done.stderr


@pytest.mark.parametrize(("number", "sums"), [("26", [74, 74]), ("28", [250, 241])])
def test_a_case_gives_its_sums(case, command, number, sums):
    command("import", case(number))
    rows = command("metric", "deaths", "--dataset", "own").stdout.splitlines()[1:]
    assert [float(row.split(",")[3]) for row in rows] == sums
