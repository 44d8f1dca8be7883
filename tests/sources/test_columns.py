"""A plain table's other columns: counts, sexes, ages, and those that are not read."""

import pytest

from tests.sources.reading import cells, notes, read, refusal, table


def with_column(header, *rows):
    return table(f"region,week,{header},deaths", *(f"A,2021-W05,{row}" for row in rows))


def by_label(header, *rows):
    found = cells(read(with_column(header, *rows)))
    return {cell.removeprefix("A ").removesuffix(" 2021-W05"): n for cell, n in found.items()}


@pytest.mark.parametrize(
    "header",
    [
        "region,year,week,TotalDeaths",
        "Region name,ISO year,Week number,Deaths (all causes)",
        "región,año de defunción,nº semana,Nº de defunciones",
        "Bundesland,Jahr,KW,Sterbefälle",
        "département,année,semaine,Nombre de décès",
        "gemeente,jaar,week,overledenen",
    ],
)
def test_headers_in_other_words(header):
    assert cells(read(table(header, "A,2021,5,7"))) == {"A T 0+ 2021-W05": 7}


@pytest.mark.parametrize(
    ("header", "rows", "cause"),
    [
        ("batch", ["1,4", "2,4"], "Lines 2, 3: the column batch tells apart"),
        ("month", ["1,4", "2,3"], "Lines 2, 3: the column month tells apart"),
        ("Cause of death", ["COVID-19,4"], "Cause of death (“COVID-19”) seems to name a cause"),
        ("causa", ["All cancers,4"], "seems to name a cause"),
        ("hospital", ["12,4"], "seems to name a smaller place"),
        ("age_from,age_to", ["65,79,4"], "age_from (“65”) seems to name an age"),
        ("health area", ["East,4"], "seems to name a smaller place"),
        ("grp", ["65+,4"], "seems to name an age"),
        ("who", ["Women,4"], "seems to name a sex"),
        ("nacionalidad", ["Española,4"], "a part of the population"),
        ("sex", ["M,4", "V,5"], "“V” in the column sex is ambiguous"),
        ("geslacht", ["V,5"], "“V” in the column geslacht is ambiguous"),
        ("age", ["0-65,1", "66-80,2", "80+,3"], "age 80 is both the end of “66-80”"),
    ],
)
def test_a_column_that_changes_what_a_row_means_is_named(header, rows, cause):
    assert cause in refusal(with_column(header, *rows))


@pytest.mark.parametrize(
    ("header", "rows"),
    [
        ("notes,expected", ["first,3.5,4", "again,3.6,4"]),
        ("hospital beds,mean age,covid_deaths,quarter", ["300,81.5,2,1,4"]),
        ("cause", ["All causes,4", "Influenza,1"]),
        ("kind", ["Total,4", "Urban,3", "Rural,1"]),
    ],
)
def test_remarks_figures_and_parts_beside_their_total_do_no_harm(header, rows):
    assert by_label(header, *rows) == {"T 0+": 4}
    assert header.split(",")[0] in notes(read(with_column(header, *rows)))


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (
            "region,week,population,covid_deaths\nA,2021-W05,9,1",
            "covid_deaths seems to hold deaths",
        ),
        ("region,week,total_deaths,n_deaths\nA,2021-W05,9,1", "total_deaths, n_deaths"),
        ("location,date,total_cases,total_deaths\nA,2021-02-01,9,1", "deaths beside cases"),
        (
            table("region,year,week,total_deaths", *(f"A,2021,{w},{9 * w}" for w in range(1, 9))),
            "running total",
        ),
    ],
)
def test_deaths_in_doubt_are_refused(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize(
    ("header", "women", "men"),
    [
        ("sexo", "M", "V"),
        ("sexo", "M", "Hombres"),
        ("sexe", "D", "H"),
        ("Geschlecht", "w", "m"),
        ("sex", "Vrouwen", "Mannen"),
    ],
)
def test_sexes_in_other_languages(header, women, men):
    assert by_label(header, f"{women},1", f"{men},2") == {"F 0+": 1, "M 0+": 2}


def test_unknown_sex_counts_in_the_total_only():
    rows = ["M,0-64,1", "F,0-64,2", "M,65+,10", "F,65+,20", "No consta,65+,4", "U,Unknown,5"]
    found = by_label("sex,age", *rows)
    assert (found["T 0-64"], found["T 65+"], found["T -1"]) == (1 + 2, 10 + 20 + 4, 5)
    assert by_label("sex", "M,1", "F,2", "U,4", "T,8")["T 0+"] == 8
    assert by_label("sex", "M,1", "U,4") == {"M 0+": 1}
    assert "Line 3: left out" in notes(read(with_column("sex", "M,1", "U,4")))


def test_unknown_sex_on_one_day_counts_in_its_week():
    days = [f"A,{sex},2021-02-0{day},1" for day in range(1, 8) for sex in "MF"]
    batch = read(table("region,sex,date,deaths", *days, "A,U,2021-02-03,2"))
    assert cells(batch)["A T 0+ 2021-W05"] == 7 + 7 + 2


@pytest.mark.parametrize(
    ("labels", "bands", "noted"),
    [
        ("<1|1-15|15 to 75|75+", "0|1-14|15-74|75+", True),
        ("0|15|65|85", "0-14|15-64|65-84|85+", True),
        ("<=74|>74", "0-74|75+", True),
        ("0-89|más de 90", "0-89|90+", True),
        ('"[0,65)"|"[65,Inf)"', "0-64|65+", False),
        ("unter 65|65 bis unter 80|80 Jahre und mehr", "0-64|65-79|80+", False),
        ("0-65|66+|65+", "0-65|66+|65+", False),
    ],
)
def test_the_other_bands_show_what_an_age_means(labels, bands, noted):
    rows = [f"{label},{number}" for number, label in enumerate(labels.split("|"))]
    assert by_label("age", *rows) == {f"T {band}": n for n, band in enumerate(bands.split("|"))}
    assert bool(read(with_column("age", *rows)).notes) == noted


@pytest.mark.parametrize(
    "text",
    [
        "región;semana;defunciones\nA;2021-W05;2.050",
        "Region\tWoche\tGestorbene\nA\t2021-W05\t2.050",
        'region,week,deaths\nA,2021-W05,"2,050"',
    ],
)
def test_a_mark_of_thousands_is_known_by_the_language(text):
    assert cells(read(text)) == {"A T 0+ 2021-W05": 2050}
    assert "was read as 2050" in notes(read(text))


def test_a_mark_stays_in_doubt_where_the_file_speaks_against_it():
    spanish = "región;semana;defunciones\nA;2021-W05;"
    assert "ambiguous" in refusal(spanish + "2,050")
    assert "should be a whole number" in refusal(spanish + "2.051\nA;2021-W06;2.05")
    assert list(cells(read(spanish + "2.051\nA;2021-W06;2.0512")).values()) == [2.051, 2.0512]
