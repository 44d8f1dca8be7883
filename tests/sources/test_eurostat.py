import json

import pytest

from core.domain.selection import Selection
from core.indicators import indicator
from core.sources.eurostat import jsonstat
from tests.sources.reading import cells, notes, read, refusal

EXPECTED = {"ES30 F 0-4 2020-W53": 3, "ES30 F 0-4 2021-W01": 0, "EL F 0-4 2020-W53": 1200}
FLOW = "ESTAT:DEMO_R_MWK2_05(1.0)"


def tsv(*lines):
    return "\n".join(line.replace("|", "\t") for line in lines)


def sdmx(header, row, madrid, greece, flag):
    rows = [
        (madrid, "2020-W53", 3, flag),
        (madrid, "2021-W01", 0, ""),
        (greece, "2020-W53", 1200, ""),
    ]
    return "\n".join([header, *(row.format(*values) for values in rows)])


def cube(value, status=None, **dimensions):
    return {
        "id": list(dimensions),
        "size": [len(codes) for codes in dimensions.values()],
        "dimension": {
            name: {"category": {"index": {code: n for n, code in enumerate(codes)}}}
            for name, codes in dimensions.items()
        },
        "value": value,
        "status": status,
    }


def bundle(data):
    layout = {name: data.pop(name) for name in ("id", "size")}
    return {"dataset": data | {"dimension": data["dimension"] | layout}}


FIXED = {"sex": ["F"], "age": ["Y_LT5"], "unit": ["NR"]}
WEEKS, PLACES = ["2020-W53", "2021-W01"], ["ES30", "EL"]
FORMATS = {
    "tsv": tsv(
        "freq,age,sex,unit,geo\\TIME_PERIOD|2020-W53 |2021-W01 ",
        "W,Y_LT5,F,NR,ES30|3 bp|0 ",
        "W,Y_LT5,F,NR,EL|1200 |: @C",
    ),
    "older tsv": tsv(
        "sex,age,unit,geo\\time|2021W01|2020W53", "F,Y_LT5,NR,ES3|0|3 p", "F,Y_LT5,NR,EL|:|1200"
    ),
    "split tsv": "sex;age;geo\\time;2021W01;2020W53\nF;Y_LT5;ES3;0;3 p\nF;Y_LT5;EL;:;1.200",
    "sdmx 1 codes": sdmx(
        "DATAFLOW,LAST UPDATE,freq,age,sex,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        FLOW + ",05/10/26 23:00:00,W,Y_LT5,F,NR,{},{},{},{}",
        *("ES30", "EL", "p"),
    ),
    "sdmx 1 labels": sdmx(
        "DATAFLOW,freq,age,sex,unit,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
        FLOW + ",Weekly,Less than 5 years,Females,Number,{},{},{},{}",
        *("Comunidad de Madrid", "Greece", "provisional"),
    ),
    "sdmx 1 both": sdmx(
        "DATAFLOW,age:Age class,sex:Sex,unit,geo,TIME_PERIOD:Time,OBS_VALUE,OBS_FLAG",
        FLOW + ",Y_LT5:Less than 5 years,F:Females,NR:Number,{},{},{},{}",
        *("ES30:Comunidad de Madrid", "EL:Greece", "p:provisional"),
    ),
    "sdmx 2": sdmx(
        "STRUCTURE,STRUCTURE_ID,sex,Sex,age,Age class,geo,TIME_PERIOD,Time,OBS_VALUE,OBS_FLAG",
        "dataflow," + FLOW + ",F,Females,Y_LT5,Less than 5 years,{},{},,{},{}",
        *("ES30", "EL", "p"),
    ),
    "json-stat": json.dumps(
        cube({"2": 1200, "0": 3, "1": 0}, {"0": "p|C"}, **FIXED, geo=PLACES, time=WEEKS)
    ),
    "json-stat, time first": json.dumps(
        cube([3, 1200, 0, None], ["p", None, None, ":"], time=WEEKS, geo=PLACES, **FIXED)
    ),
    "json-stat 1": json.dumps(
        bundle(cube([3, 0, 1200, None], {"0": "p"}, **FIXED, geo=PLACES, time=WEEKS))
    ),
}


@pytest.mark.parametrize("name", FORMATS)
def test_every_format_gives_the_same_cells(name):
    batch = read(FORMATS[name])
    assert cells(batch) == EXPECTED
    assert batch.deaths.filter("provisional")["deaths"].to_list() == [3]
    assert dict(batch.deaths.select("region", "dataset").rows()) == {
        "ES30": "spain",
        "EL": "europe",
    }


def test_nested_areas_are_not_counted_twice():
    areas = {"ES": 100, "ES3": 30, "ES30": 30, "ES300": 30, "ES5": 20, "ES51": 15, "FR10": 9}
    batch = read(tsv("unit,geo\\time|2020W01", *(f"NR,{a}|{n}" for a, n in areas.items())))
    assert cells(batch) == {
        "ES T 0+ 2020-W01": 100,
        "ES30 T 0+ 2020-W01": 30,
        "ES300 T 0+ 2020-W01": 30,  # in the provinces' dataset
        "ES51 T 0+ 2020-W01": 15,
    }
    assert "2 (ES5, FR10)" in notes(batch)


def test_deaths_of_unknown_week_are_reported_and_not_placed():
    batch = read(
        tsv("sex,geo\\time|2020W99|2020W01", "T,SE|7|50", "M,SE|4|:", "F,SE|3|:", "F,NO|2|:")
    )
    assert cells(batch) == {"SE T 0+ 2020-W01": 50}
    assert f"not placed in any: {7 + 2}." in notes(batch)


def test_the_open_age_begins_where_each_years_single_ages_end():
    batch = read(
        tsv(
            "age,sex,geo\\time|2000|2001",
            "Y84,T,UK|9|8",
            "Y85,T,UK|:|7",
            "Y_OPEN,T,UK|50|40",
            "Y86,T,DE|1|1",
        )
    )
    assert cells(batch).items() >= {"UK T 85+ 2000-01-01": 50, "UK T 86+ 2001-01-01": 40}.items()


def test_the_open_age_of_an_extract_is_not_guessed():
    batch = read(tsv("age,sex,geo\\time|2000", "TOTAL,T,UK|900", "Y1,T,UK|9", "Y_OPEN,T,UK|5"))
    assert cells(batch) == {"UK T 0+ 2000-01-01": 900, "UK T 1 2000-01-01": 9}
    assert "open age class left out" in notes(batch)


def test_overlapping_ages_count_once(load):
    ages = {"Y_LT80": 10, "Y80-84": 5, "Y_GE80": 12, "Y_GE85": 7}
    store = load(tsv("age,geo\\time|2020W01", *(f"{age},ES|{n}" for age, n in ages.items())))
    assert indicator(store, "deaths", Selection("europe"))["value"].to_list() == [10 + 5 + 7]


@pytest.mark.parametrize(
    ("lines", "cause"),
    [
        (["geo\\time|2021W53", "ES|:", "FR|4"], "Line 3: that week does not exist"),
        (["geo\\time|2021W01", "ES|1", "FR|-4"], "Line 3: a count is negative"),
        (["geo\\time|2021W01", "ES|1", "FR|2", "ES|3"], "Lines 2, 4: duplicate rows"),
        (["geo\\time|2021W01|2021W02", "ES|1|2", "FR|2"], "Line 3: the cells do not match"),
        (["geo\\time|2021W01", "ES|many people"], "Line 2: “many people” is not a number"),
        (["sex,geo\\time|2021W01", "X,ES|1"], "Line 2: “X” in the column sex"),
        (["unit,age,sex,geo\\time|2021", "PC_ACT,Y15-74,T,ES|14.8"], "its unit is PC_ACT"),
        (["unit,citizen,age,sex,geo\\time|2021", "NR,FOR,TOTAL,T,ES|5"], "table (unit, citizen"),
        (["geo\\time|2021W01", "FR10|1", "FRB0|2"], "Areas left out"),
        (["unit,geo\\time|2021", "NR,ES|5"], "another Eurostat table"),
        (["unit,geo\\time|2021-01", "NR,ES|5"], "neither weeks of deaths nor years"),
        (["age,sex,geo\\time|2021", "Y20,T,ES|130", "Y85,T,ES|16000"], "yearly deaths"),
    ],
)
def test_a_faulty_or_foreign_table_is_refused(lines, cause):
    assert cause in refusal(tsv(*lines))


def test_an_empty_cube_is_no_fault_in_a_reply_but_is_in_an_import():
    content = json.dumps(cube({}, **FIXED, geo=[], time=WEEKS)).encode()
    assert jsonstat.read(content, "reply").is_empty
    assert "no rows" in refusal(content)
    for time in (WEEKS, ["2020"]):
        assert jsonstat.read(
            json.dumps(cube({}, **FIXED, geo=PLACES, time=time)).encode(), ""
        ).is_empty


def test_values_that_do_not_fit_their_cube_are_refused():
    assert "JSON-stat" in refusal(json.dumps(cube([1, 2, 3], geo=PLACES, time=WEEKS)))
