"""Providers' tables in their other layouts and languages."""

import pytest

from tests.sources.reading import cells, notes, read, refusal, table
from tests.sources.test_saved import excel

EXPECTED = {"EL F 0-4 2021-W05": 1200, "EL F 0-4 2021-W06": 3}
FLOW = "ESTAT:DEMO_R_MWEEK3(1.0)"


def sheet(*pivot, fixed=(), code="demo_r_mwk_05__custom_7"):
    above = [["Data extracted on 01/06/2025 from [ESTAT]"], ["Dataset: ", f"Deaths [{code}]"], []]
    return [*above, *([name, "", label] for name, label in fixed), [], *pivot, [], [":", "n/a"]]


def long(header, row, times=("2021-W05", "2021-W06"), values=(1200, 3)):
    return table(header, *(row.format(*cell) for cell in zip(times, values, strict=True)))


WOMEN = [("Sex", "Females"), ("Age class", "Less than 5 years"), ("Unit of measure", "Number")]
EUROSTAT = {
    "R": long(
        '"","freq","sex","age","geo","TIME_PERIOD","values"',
        '"{1}","W","F","Y_LT5","EL",{0},{1}',
        ("2021-02-01", "2021-02-08"),
    ),
    "R, wide": 'unit.sex.age.geo.time,X2021W06,X2021W05\n"NR,F,Y_LT5,EL",3,1200',
    "pandas": ",unit,sex,age,geo\\TIME_PERIOD,2021-W05,2021-W06\n0,NR,F,Y_LT5,EL,1200.0,3.0",
    "pandas, renamed": "unit;sex;age;geo;2021W05;2021W06\nNR;F;Y_LT5;EL;1200;3",
    "pandas, melted": long("unit,sex,age,geo\\time,variable,value", "NR,F,Y_LT5,EL,{},{}"),
    "former export": long(
        "TIME,GEO,GEO_LABEL,SEX,AGE,UNIT,Value,Flag and Footnotes",
        '{},EL,Greece,Females,Y_LT5,Number,"{}",',
        values=("1,200", 3),
    ),
    "French": long(
        "DATAFLOW,age,sex,unit,geo,TIME_PERIOD,OBS_VALUE",
        FLOW + ",Moins de 5 ans,Femmes,Nombre,Grèce,{},{}",
    ),
    "German": long(
        "DATAFLOW;age;sex;unit;geo;TIME_PERIOD;OBS_VALUE",
        FLOW + ";Weniger als 5 Jahre;Frauen;Anzahl;Griechenland;{};{}",
    ),
    "sheet": excel(
        sheet(
            ["TIME", "2021-W05", "", "2021-W06", ""],
            ["GEO (Labels)"],
            ["Greece", 1200, "", 3, "p"],
            fixed=WOMEN,
        )
    ),
    "sheet, turned": excel(
        sheet(
            ["GEO (Codes)", "EL", "FR"],
            ["GEO (Labels)", "Greece", "France"],
            ["TIME"],
            ["2021-W05", 1200, ":"],
            ["2021-W06", 3, ":"],
            fixed=WOMEN,
        )
    ),
    "sheets, in German": excel(
        *(
            sheet(
                ["TIME", "TIME", week],
                ["GEO (Beschriftungen)", "SEX (Beschriftungen)"],
                ["Griechenland", "Frauen", count],
                fixed=[("Altersklasse [AGE]", "Unter 5 [Y_LT5]")],
            )
            for week, count in {"2021-W05": 1200, "2021-W06": 3}.items()
        )
    ),
}


@pytest.mark.parametrize("name", EUROSTAT)
def test_eurostat_gives_the_same_cells_in_any_layout(name):
    assert cells(read(EUROSTAT[name])) == EXPECTED


def test_flags_are_read_beside_a_cell_and_in_any_language():
    assert read(EUROSTAT["sheet"]).deaths["provisional"].to_list() == [False, True]
    flagged = long("unit,geo,time,values,flags", "NR,EL,{},1,{}", values=("estimé", "vorläufig"))
    assert read(flagged).deaths.select("estimated", "provisional").rows() == [
        (True, False),
        (False, True),
    ]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (long("unit,geo,time,values,icd10", "NR,EL,{},{},C34"), "table (unit, geo, icd10)"),
        (long("geo,time,value", "EL,{},{}"), "cannot be told what the column value counts"),
        (
            long("unit,geo,time,values", "NR,EL,{},{}", ("2021-02-01", "2021-03-01")),
            "neither weeks",
        ),
        (
            excel(sheet(["TIME", "2021"], ["GEO (Labels)"], ["Greece", 5], code="demo_magec")),
            "demo_magec",
        ),
    ],
    ids=lambda value: value if len(value) < 30 else "",
)
def test_another_table_in_such_a_layout_is_refused(content, cause):
    assert cause in refusal(content)


def stmf_input(*rows):
    return table(
        "PopCode,Area,Year,Week,Sex,Age,AgeInterval,Deaths,Type,Access",
        *(f"{row},O,O" for row in rows),
    )


def test_stmfs_input_files_keep_their_countries_and_bands():
    batch = read(
        stmf_input(
            "NOR,1,2021,5,f,0,1,2",
            "NOR,1,2021,5,f,90,+,70",
            "SWE,1,2021,5,b,TOT,.,900",
            "SWE,1,2021,UNK,b,TOT,.,4",
        )
    )
    assert set(batch.deaths["dataset"]) == {"stmf"}
    assert cells(batch) == {
        "NOR F 0 2021-W05": 2,
        "NOR F 90+ 2021-W05": 70,
        "SWE T 0+ 2021-W05": 900,
    }
    assert "not placed in any: 4." in notes(batch)
    assert "column Area tells apart" in refusal(
        stmf_input("NOR,1,2021,5,f,0,1,2", "NOR,2,2021,5,f,0,1,2")
    )


@pytest.mark.parametrize(
    ("odd", "italy", "note"),
    [
        ("1,3,2020,-2,1,Italy,IT", (9 - 2, 1 + 1), "Lines 3, 4: a country's day is repeated"),
        ("1,3,2020,9,1,Italy,IT", (9, 1), "Lines 3, 4: a country's day is repeated"),
        ("1,3,2020,4,Peru,PE", (9, 1), "Line 4: left out"),
        ("1,3,2020,4,0,Bonaire, Saba,BQ", (9, 1), "Line 4: left out"),
    ],
)
def test_an_odd_row_of_ecdcs_does_not_stop_the_rest(odd, italy, note):
    header = "day,month,year,cases,deaths,countriesAndTerritories,geoId"
    batch = read(table(header, "1,3,2020,5,0,Spain,ES", "1,3,2020,9,1,Italy,IT", odd))
    assert sorted(batch.epidemic.select("country", "cases", "deaths").rows()) == [
        ("ES", 5, 0),
        ("IT", *italy),
    ]
    assert note in notes(batch)


def test_an_epidemics_regions_are_not_taken_for_their_country():
    text = table("country,province,date,cases", "ES,Soria,2020-03-01,4")
    assert "column province (“Soria”)" in refusal(text)
