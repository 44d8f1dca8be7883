"""Tables that are read as their owner states, and statements that the table contradicts."""

import io
import json

import pytest
import xlsxwriter

from core.base.errors import MonitorError
from core.domain.stated_reading import StatedReading, from_flags
from core.sources.limits import LIMITS
from tests.sources.reading import cells, notes, read, refusal, table, temperatures

VARIANTS = """
    Kreis;Jahr;KW;Fälle;Stand
    Nord;2021;9;1.204;vorläufig
    Nord;2021;9;1.250;endgültig
    Süd;2021;9;880;endgültig
"""
WIDE = """
    year,week,Galicia,Asturias,Total,notes
    2022,9,700,250,950,late
    2022,10,690,,,
"""
ONE_STATION = "day;mean temp\n2022-05-02;{}\n2022-05-03;{}"


def test_a_column_is_given_its_role_and_rows_are_picked():
    batch = read(VARIANTS, flags="--column deaths=Fälle --where Stand=endgültig")
    assert cells(batch) == {"Nord T 0+ 2021-W09": 1250, "Süd T 0+ 2021-W09": 880}
    assert "the rows where Stand is vorläufig" in notes(batch)
    assert "not read" not in notes(batch)


@pytest.mark.parametrize("header", ["Fälle", "falle", "#4", " FÄLLE "])
def test_a_column_is_named_by_any_spelling_or_by_its_place(header):
    batch = read(VARIANTS, flags=f"--column 'deaths={header}' --where stand=VORLAUFIG")
    assert cells(batch) == {"Nord T 0+ 2021-W09": 1204}


def test_values_of_one_column_are_alternatives_and_columns_all_hold():
    flags = "--column deaths=Fälle --where Kreis=Nord --where Kreis=Süd --where Stand=endgültig"
    assert len(cells(read(VARIANTS, flags=flags))) == 2


def test_a_header_and_a_value_may_hold_an_equals_sign():
    text = "region,week,deaths,n>=5\nA,2021-W09,7,x=1\nA,2021-W09,8,x=2"
    assert cells(read(text, flags="--where 'n>=5=x=2'")) == {"A T 0+ 2021-W09": 8}


def test_a_stated_column_displaces_the_one_that_was_understood():
    text = "region,week,deaths,corrected\nA,2021-W09,7,9"
    assert cells(read(text, flags="--column deaths=corrected")) == {"A T 0+ 2021-W09": 9}


def test_a_row_that_repeats_a_stated_header_is_not_taken_for_it():
    text = "region,sex,age,week,Total\nA,Total,Total,2021-W09,7"
    assert cells(read(text, flags="--column deaths=Total")) == {"A T 0+ 2021-W09": 7}


def test_a_smaller_place_is_not_lost_when_a_larger_is_called_the_region():
    text = "comunidad,provincia,week,deaths\nAragón,Teruel,2021-W09,40"
    assert "smaller place" in refusal(text, flags="--column region=comunidad")


def test_what_the_file_leaves_out_is_set():
    flags = "--set region=Galicia --set sex=women --set age=85+ --set year=2021"
    batch = read("Title\n\nweek,deaths\n9,70", flags=flags)
    assert cells(batch) == {"ES11 F 85+ 2021-W09": 70}


def test_a_wide_table_is_unfolded_without_its_total_or_its_notes():
    batch = read(WIDE, flags="--across region --set measure=deaths")
    assert cells(batch) == {
        "ES11 T 0+ 2022-W09": 700,
        "ES11 T 0+ 2022-W10": 690,
        "ES12 T 0+ 2022-W09": 250,
    }


@pytest.mark.parametrize(
    ("header", "flags", "expected"),
    [
        ("week,Men,Women", "--across sex", {"A M 0+ 2021-W09": 3, "A F 0+ 2021-W09": 4}),
        (
            "week,deaths_male,female deaths",
            "--across sex",
            {"A M 0+ 2021-W09": 3, "A F 0+ 2021-W09": 4},
        ),
        ("week,<65,65+", "--across age", {"A T 0-64 2021-W09": 3, "A T 65+ 2021-W09": 4}),
        (
            "week,M_0-64,F_65+",
            "--across sex --across age",
            {"A M 0-64 2021-W09": 3, "A F 65+ 2021-W09": 4},
        ),
        (
            "note,2021-W09,2021-W10",
            "--across week",
            {"A T 0+ 2021-W09": 3, "A T 0+ 2021-W10": 4},
        ),
    ],
)
def test_any_role_can_stand_across(header, flags, expected):
    batch = read(f"region,{header}\nA,2021-W09,3,4", flags=f"{flags} --set measure=deaths")
    assert cells(batch) == expected


def test_population_and_temperatures_unfold_too():
    people = read(
        "region,2021,2022\nA,1.5,2",
        flags="--across year --set measure=population --set unit=thousands",
    )
    assert cells(people) == {"A T 0+ 2021-01-01": 1500, "A T 0+ 2022-01-01": 2000}
    days = read(
        "date,Soria,Lugo\n2022-05-02,15.5,12", flags="--across region --set measure=temperature"
    )
    assert temperatures(days) == {"ES417 2022-05-02": 15.5, "ES112 2022-05-02": 12}


@pytest.mark.parametrize(
    ("unit", "written"),
    [("tenths", ("150", "-25")), ("kelvin", ("288,15", "270,65")), ("fahrenheit", ("59", "27,5"))],
)
def test_a_unit_becomes_celsius(unit, written):
    batch = read(ONE_STATION.format(*written), flags=f"--set region=Soria --set unit={unit}")
    assert temperatures(batch) == {"ES417 2022-05-02": 15, "ES417 2022-05-03": -2.5}


def test_a_missing_code_is_applied_before_the_unit_and_is_no_zero():
    flags = "--set region=Soria --set unit=tenths --set missing=-999"
    assert temperatures(read(ONE_STATION.format(150, "-999,0"), flags=flags)) == {
        "ES417 2022-05-02": 15
    }
    hidden = "region,age,week,deaths\nA,0-64,2021-W09,*\nA,65+,2021-W09,9\nA,Total,2021-W09,<10"
    batch = read(hidden, flags="--set missing=* --set 'missing=<10'")
    assert cells(batch) == {"A T 65+ 2021-W09": 9}


def test_sexes_are_decoded():
    text = "region,sex,week,deaths\nA,2,2021-W09,4\nA,1,2021-W09,3\nA,9,2021-W09,1"
    assert cells(read(text, flags="--set male=1 --set female=2 --set unknown=9")) == {
        "A M 0+ 2021-W09": 3,
        "A F 0+ 2021-W09": 4,
        "A T 0+ 2021-W09": 3 + 4 + 1,
    }


@pytest.mark.parametrize(
    ("text", "flags", "cause"),
    [
        (VARIANTS, "--column deaths=Cases", "names no column of the file. Its columns are: Kreis,"),
        (VARIANTS, "--where Stand=neu", "matches no row. In the rows that are read, the column"),
        (VARIANTS, "--where Kreis=Süd --where Stand=vorläufig", "matches no row"),
        (VARIANTS, "--column deaths=Fälle --column population=Fälle", "two roles"),
        (VARIANTS, "--column deaths=Fälle --set region=Nord", "contradicts the file"),
        (VARIANTS, "--column deaths=Fälle --set sex=either", "is not understood"),
        (VARIANTS, "--column deaths=Fälle --set measure=population", "contradicts the file"),
        (VARIANTS, "--column deaths=Fälle --set unit=kelvin", "is for temperatures"),
        (VARIANTS, "--column deaths=Fälle --set male=1", "no column is known to hold them"),
        (VARIANTS, "--column deaths=Fälle --set counts=rows", "other counts than 1"),
        (VARIANTS, "--across region --set measure=deaths", "already has that in the column Kreis"),
        (VARIANTS, "--across age --set measure=deaths", "Stand for figures, but it holds text"),
        (WIDE, "--across sex --across age --set measure=deaths", "does not have a value for each"),
        ("region,week,deaths,deaths\nA,2021-W09,1,2", "--column deaths=deaths", "#3 and #4"),
        ("region,sex,week,deaths\nA,M,2021-W09,1", "--set male=1 --set female=2", "matches no row"),
        ("region,sex,week,deaths\nA,1,2021-W09,1", "--set male=1 --set female=1", "two meanings"),
        ("region,date,deaths\nA,2021-03-01,1", "--set weeks=cut", "is for numbered weeks"),
        ("region,year,population\nA,2021,1", "--set absent=0", "is for a table of deaths"),
        (ONE_STATION.format("15,2", 16), "--set region=Soria --set unit=tenths", "another unit"),
        ("date,temp (°C)\n2022-05-02,59", "--set region=A --set unit=fahrenheit", "another unit"),
        (ONE_STATION.format(15, 16), "--set region=A --set unit=thousands", "is for deaths or"),
        ("date,cases,deaths\n2021-03-01,9,1", "--set region=A", "deaths beside cases"),
        (
            "iso3c,country_name,year,time,time_unit,deaths\nESP,Spain,2020,1,weekly,9",
            "--where iso3c=ESP",
            "by its own format (World Mortality Dataset)",
        ),
    ],
)
def test_a_flag_that_does_not_fit_is_refused_with_the_cause(text, flags, cause):
    assert cause in refusal(text, flags=flags)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"columns": "deaths"}, "takes a role and a header"),
        ({"columns": {"births": "x"}}, "is not one of: region, sex"),
        ({"columns": ["deaths=a", "deaths=b"]}, "is given twice"),
        ({"settings": {"unit": "miles"}}, "is not one of: thousands"),
        ({"settings": "region= "}, "needs a value"),
        ({"where": 5}, "a mapping, or texts"),
        ({"across": "deaths"}, "is not one of"),
    ],
)
def test_a_reading_that_makes_no_sense_is_refused(arguments, cause):
    with pytest.raises(MonitorError, match=cause):
        StatedReading(**arguments)


def test_a_reading_is_the_same_from_mappings_texts_and_its_own_flags():
    reading = StatedReading(
        {"deaths": "N"}, {"absent": 0, "missing": ["*", "x"]}, {"T": "a=b"}, "Age"
    )
    assert reading == StatedReading(
        "deaths=N", ["absent=0", "missing=*", "missing=x"], "T=a=b", ["age"]
    )
    assert from_flags(reading.flags) == reading


def test_a_table_that_would_unfold_past_the_limit_is_refused_unparsed(monkeypatch):
    monkeypatch.setitem(LIMITS, "unfolded", 5)
    # The last row is ragged, which parsing would have found first.
    text = table("week,A,B,C", "2021-W09,1,2,3", "2021-W10,1,2,3,4,5", "")
    assert "limit of 5 rows" in refusal(text, flags="--across region --set measure=deaths")


def test_a_workbook_is_read_on_the_sheets_that_have_the_columns():
    content = io.BytesIO()
    with xlsxwriter.Workbook(content) as book:
        book.add_worksheet("Read me").write_row(0, 0, ["Source", "The registry"])
        sheet = book.add_worksheet("Data")
        for number, row in enumerate([["Weekly figures"], [], ["week", "N"], ["2021-W09", 7]]):
            sheet.write_row(number, 0, row)
    batch = read(content.getvalue(), "book.xlsx", "--column deaths=N --set region=A")
    assert cells(batch) == {"A T 0+ 2021-W09": 7}
    assert "Read me" in notes(batch)
    assert "what the column N counts" in refusal(content.getvalue(), "book.xlsx")


@pytest.mark.parametrize("wrap", [lambda rows: rows, lambda rows: {"n": 2, "data": rows}])
def test_a_list_of_flat_records_is_a_table(wrap):
    rows = [
        {"region": "A", "week": "2021-W09", "deaths": 1.234, "note": "two\nlines"},
        {"week": "2021-W10", "region": "A", "deaths": None},
        {"deaths": "7", "region": "A", "week": "2021-W11"},
    ]
    batch = read(json.dumps(wrap(rows)), "rows.json")
    assert cells(batch) == {"A T 0+ 2021-W09": 1.234, "A T 0+ 2021-W11": 7}
    assert "Line 2: no count" in notes(batch)


def test_nested_records_are_no_table():
    assert "nor a list of flat records" in refusal('[{"region": {"name": "A"}}]', "rows.json")
