import datetime as dt

import pytest

from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.base.table_files import workbook
from core.domain.ages import OPEN, Band
from core.domain.selection import Selection
from core.indicators import indicator
from core.sources.parsing.labels import parse_age
from core.sources.plain.templates import TEMPLATES, template, template_file
from tests.sources.reading import cells, notes, read, refusal

WEEKLY = "region,year,week,deaths\n"


def daily(days, form="%Y-%m-%d", step=1):
    """One death on Monday 2 March 2020, two on the next date, and so on."""
    dates = (dt.date(2020, 3, 2) + dt.timedelta(day * step) for day in range(days))
    return "region,date,deaths\n" + "".join(f"A,{d:{form}},{n}\n" for n, d in enumerate(dates, 1))


def test_spanish_headers_names_and_labels():
    batch = read("""
        Comunidad autónoma;Sexo;Edad;Año;Semana;Defunciones
        Rioja, La;H;De 5 a 9 años;2020;53;1,5
        CATALUNYA;M;90 y más;2020;S01;1.234
        """)
    assert cells(batch) == {"ES23 M 5-9 2020-W53": 1.5, "ES51 F 90+ 2020-W01": 1234}


@pytest.mark.parametrize(
    ("band", "labels"),
    [
        (Band(0, 4), "Y_LT5|<5|0-4|under 5|Less than 5 years|De 0 a 4 años|menores de 5 años"),
        (Band(5, 9), "Y5-9|5–9|05-9 años|5 to 9|From 5 to 9 years|05-sep|9-May|2024-09-05"),
        (Band(10, 14), "10_14|oct-14|2014-10-01 00:00:00"),
        (Band(0, 0), "Y_LT1|0|0 años|Menos de un año"),
        (Band(42, 42), "Y42|42|42.0|42 years"),
        (Band(90, OPEN), "Y_GE90|90+|>=90|90 years or over|90 and over|90 y más años|90-999|>89"),
        (None, "9-5|old|-3|200|4.5|15-mar|"),
    ],
)
def test_ages_in_any_spelling(band, labels):
    assert {parse_age(label) for label in labels.split("|")} == {band}


def test_days_are_summed_to_whole_weeks_only():
    batch = read(daily(10))
    assert cells(batch) == {"A T 0+ 2020-W10": 1 + 2 + 3 + 4 + 5 + 6 + 7}
    assert "Line 9: in weeks that lack some" in notes(batch)


def test_one_date_a_week_stands_for_its_week():
    assert cells(read(daily(2, step=7))) == {"A T 0+ 2020-W10": 1, "A T 0+ 2020-W11": 2}


def test_a_stray_day_among_daily_rows_is_not_taken_for_a_week():
    assert list(cells(read(daily(7) + "B,2020-03-02,5"))) == ["A T 0+ 2020-W10"]


@pytest.mark.parametrize("form", ["%d/%m/%Y", "%m/%d/%y", "%d.%m.%Y", "%Y%m%d", "%b %d %Y 00:00"])
def test_a_run_of_days_shows_which_part_is_the_day(form):
    assert cells(read(daily(7, form))) == cells(read(daily(7)))


def test_a_year_of_population_is_its_first_of_january():
    assert cells(read("región,año,población\nES30,2020,7")) == {"ES30 T 0+ 2020-01-01": 7}


def test_single_ages_to_a_hundred_make_a_whole(load):
    store = load("region,age,week,deaths\n" + "".join(f"A,{a},2020-W01,2\n" for a in range(101)))
    assert indicator(store, "deaths", Selection("own"))["value"].to_list() == [2 * 101]
    assert indicator(store, "deaths", Selection("own", ages="90+"))["value"].to_list() == [2 * 11]


def test_ages_that_make_no_whole_are_pointed_out():
    assert "ages (0-89) do not" in notes(read("region,age,week,deaths\nA,0-89,2020-W01,2"))


def test_totals_are_not_counted_on_top_of_their_parts():
    batch = read(WEEKLY + "North,2020,1,2\nNORTH,2020,2,3\nTotal,2020,1,2\nTotal,,,5\nSource: us")
    assert cells(batch) == {"North T 0+ 2020-W01": 2, "North T 0+ 2020-W02": 3}
    assert cells(read(WEEKLY + "España,2020,1,9\nCeuta,2020,1,2")) == {"ES63 T 0+ 2020-W01": 2}


def test_a_region_is_the_same_in_any_letter_case_in_any_file(load):
    load(WEEKLY + "Norte,2020,1,2", WEEKLY + "NORTE,2020,2,3")
    store = load(WEEKLY + "norte,2020,1,4")
    assert indicator(store, "deaths", Selection("own")).select("region", "value").rows() == [
        ("Norte", 4),
        ("Norte", 3),
    ]


def test_the_province_of_valencia_is_not_the_community():
    assert set(read(WEEKLY + "Valencia,2020,1,2\nAlicante,2020,1,2").deaths["dataset"]) == {"own"}


def test_missing_counts_and_unknown_weeks_are_reported():
    batch = read(WEEKLY + "A,2020,1,\nA,2020,2,n/a\nA,2020,3,0\nA,2020,3,0\nA,2020,99,4")
    assert cells(batch) == {"A T 0+ 2020-W03": 0}
    assert "Lines 2, 3: no count" in notes(batch)
    assert "not placed in any: 4." in notes(batch)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Title\n\n" + WEEKLY + "A,2020,1,5\n\nB,2020,1,5\nA,2020,1,6", "Lines 4, 7: duplicate"),
        (WEEKLY + '"A\nB",2020,1,5\nA,2021,53,5\nA,2021,0,5', "Lines 4, 5: that week does not"),
        (WEEKLY + "A,2020,1,-5", "Line 2: the column deaths has a negative count"),
        (WEEKLY + "A,2020,1,inf", "Line 2: “inf” in the column deaths"),
        (WEEKLY + "A,2020,1,1,234", "Line 2: the cells do not match"),
        (WEEKLY + "A,2020,1,1.234\nA,2020,2,987", "“1.234” in the column deaths is ambiguous"),
        (WEEKLY + 'A,2020,1,1.5\nA,2020,2,2.5\nA,2020,3,"2,5"', "Line 4: “2,5” has another"),
        (WEEKLY + 'A,2020,1,1\n"B,2020,2,5\nC,2020,1,1', "Line 3: a quotation mark"),
        (WEEKLY + ",2020,1,1", "Line 2: the column region is empty"),
        (WEEKLY, "no rows"),
        ("region,Fecha,population\nA,03/04/2020,5", "column Fecha is ambiguous"),
        ("region,date,population\nA,13/04/2020,5\nA,04/13/2021,5", "in another order"),
        ("region,date,population\nA,2021-02-29,5", "Line 2: “2021-02-29”"),
        ("región,sexo,semana,muertes\nA,M,2020-S01,5", "masculino or mujer"),
        ("region,date,deaths\nA,2020-01-01,5\nA,2020-02-01,5", "Monthly and yearly deaths"),
        ("region,year,deaths\nA,2020,5", "does not say when each figure is"),
        ("year,week,deaths\n2020,1,5", "does not say which region"),
        ("region,week,deaths,Deaths\nA,2020-W01,5,6", "two columns named deaths"),
        ("region,year,week,births\nA,2020,1,5", "what the column births counts"),
        ("dataset,region,week,deaths\nspain,Paris,2020-W01,5", "not one of Spain's communities"),
        ("region,week,deaths,simulated\nA,2020-W01,5,true", "Line 2: these figures are simulated"),
    ],
)
def test_a_faulty_table_is_refused_with_its_lines(text, cause):
    assert cause in refusal(text)


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("name", [name for name in TEMPLATES if name != "temperatures"])
def test_a_template_imports_once_it_is_filled_in(name, language):
    t = Translator(language)
    assert "no count" in refusal(template_file(name, "xlsx", t))
    header, *lines = template_file(name, "csv", t).splitlines()
    batch = read(b"\n".join([header, *(line + b"3" for line in lines)]))
    assert sum(cells(batch).values()) == 3 * len(lines)
    assert not batch.notes
    rows = template(name, t)
    filled = rows.with_columns(**{rows.columns[-1]: 3})
    assert cells(read(workbook({"data": filled}))) == cells(batch)


def test_spanish_thousands_beside_a_decimal_zero_are_not_a_fraction():
    with pytest.raises(MonitorError, match=r"1\.820"):
        read("región;año;semana;defunciones\nMadrid;2020;1;1.820\nCeuta;2020;1;4.0")
