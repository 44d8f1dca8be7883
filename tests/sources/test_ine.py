"""INE's files as people download them: blank zeros, non-residents, other layouts, other tables."""

import io
import json

import pytest
import xlsxwriter

from tests.sources.reading import cells, notes, read, refusal

HEADER = "Comunidades y Ciudades Autónomas;Sexo;Edad (grupos quinquenales);Periodo;Total\n"
PLACES = "Total Nacional;Comunidades y Ciudades Autónomas;Tipo de dato;Periodo;Total\n"
YOUNG, OLD, ALL = "De 0 a 64 años", "65 y más años", "Todas las edades"


def week(place, *rows):
    return "".join(f"{place};{sex};{age};2021SM05;{deaths}\n" for sex, age, deaths in rows)


def series(place, age, points, variable="Comunidades y Ciudades Autónomas"):
    parts = {variable: place, "Totales de edad": age, "Tipo de dato": "Dato base"}
    return {
        "MetaData": [{"T3_Variable": name, "Nombre": label} for name, label in parts.items()],
        "Data": [{"Fecha": f"2021-02-{day:02}", "Valor": value} for day, value in points.items()],
    }


@pytest.mark.parametrize("blank", ["", '""', ".", ".."])
def test_a_blank_under_its_weeks_total_is_zero(blank):
    rows = [("Total", ALL, 4), ("Total", YOUNG, blank), ("Total", OLD, 5)]  # which need not add up
    rows += [("Hombres", ALL, blank), ("Hombres", OLD, blank), ("Mujeres", ALL, 4)]
    batch = read(HEADER + week("18 Ceuta", *rows))
    zeros = {cell for cell, deaths in cells(batch).items() if deaths == 0}
    assert zeros == {f"ES63 {who} 2021-W05" for who in ("T 0-64", "M 0+", "M 65+")}
    assert "read as zero, because INE leaves zeros blank and their week has its total: 3" in notes(
        batch
    )


@pytest.mark.parametrize(
    "rows",
    [
        [("Total", ALL, ""), ("Total", YOUNG, ""), ("Total", OLD, 800)],
        [("Total", ALL, 4), ("Total", YOUNG, ""), ("Total", OLD, "")],
        [("Total", ALL, 900), ("Total", YOUNG, 120), ("Total", OLD, "")],
        [("Total", ALL, 900), ("Hombres", ALL, "")],
    ],
    ids=["no total", "only the total", "far short of the total", "half of a large total"],
)
def test_a_blank_that_the_figures_contradict_stays_missing(rows):
    assert 0 not in cells(read(HEADER + week("13 Madrid, Comunidad de", *rows))).values()


def test_an_export_of_some_ages_has_zeros_only_in_small_series():
    young, old = "De 5 a 9 años", "90 y más años"
    first = week("09 Cataluña", ("Total", ALL, 1200), ("Total", young, 1), ("Total", old, 400))
    second = week("09 Cataluña", ("Total", ALL, 1300), ("Total", young, ""), ("Total", old, ""))
    found = cells(read(HEADER + first + second.replace("SM05", "SM06")))
    assert (found["ES51 T 5-9 2021-W06"], found.get("ES51 T 90+ 2021-W06")) == (0, None)


def test_thousands_that_a_program_took_for_a_fraction_are_refused():
    text = (
        HEADER + week("18 Ceuta", ("Total", ALL, "4.0")) + week("Galicia", ("Total", ALL, "1.820"))
    )
    assert "Line 3: “1.820”" in refusal(text)


def test_json_may_give_null_omit_the_point_or_have_none():
    reply = [
        series("Ceuta", ALL, {1: 3, 8: 2, 15: 4}),
        series("Ceuta", "De 0 a 4 años", {}),
        series("Ceuta", "De 5 a 9 años", {8: 1}),
        series("Ceuta", "90 y más años", {1: 3, 8: None, 15: 4}),
    ]
    found = cells(read(json.dumps(reply)))
    weeks = [
        [found[f"ES63 T {ages} 2021-W0{n}"] for n in (5, 6, 7)] for ages in ("0-4", "5-9", "90+")
    ]
    assert weeks == [[0, 0, 0], [0, 1, 0], [3, 0, 4]]


@pytest.mark.parametrize("place", ["No residente;", "Total Nacional;No residente"])
def test_non_residents_are_left_out_of_either_column(place):
    lines = [("Total Nacional;", 9000), (place, 45), ("Total Nacional;18 Ceuta", 11)]
    text = [f"{who};Dato base;2021SM05;{deaths}\n" for who, deaths in lines]
    batch = read(PLACES + "".join(text))
    assert cells(batch) == {"ES63 T 0+ 2021-W05": 11}
    assert "non-residents were left out" in notes(batch)
    assert cells(read(PLACES + "".join(text[:2]))) == {"ES T 0+ 2021-W05": 9000}


def unlabelled(*names):
    points = series("", "", {1: 9, 8: 9})["Data"]
    return json.dumps([{"Nombre": f"{name}. Dato base. ", "Data": points} for name in names])


@pytest.mark.parametrize(
    ("text", "places"),
    [
        ("Provincias;Periodo;Total\nTotal Nacional;2021SM05;90\n28 Madrid;2021SM05;9", "ES300"),
        (
            "Total Nacional;Provincias;Periodo;Total\nTotal Nacional;;2021SM05;9.000\n"
            "Total Nacional;30 Murcia;2021SM05;200\nTotal Nacional;No residente;2021SM05;40",
            "ES620",
        ),
        (
            "Comunidades;Provincias;Periodo;Total\n02 Aragón;44 Teruel;2021SM05;30\n"
            "02 Aragón;;2021SM05;300\n06 Cantabria;;2021SM05;100",
            "ES242 ES24 ES13 ES130",
        ),
        (
            "Comunidades y provincias;Periodo;Total\n10 Comunitat Valenciana;2021SM05;900\n"
            "46 Valencia/València;2021SM05;500",
            "ES52 ES523",
        ),
        (
            "Provincias;Islas;Periodo;Total\n07 Balears, Illes;;2021SM05;170\n"
            "07 Balears, Illes;Menorca;2021SM05;14",
            "ES-PM",
        ),
        (";Dato base;\n;2021SM05;\n28 Madrid;900;\n44 Teruel;30;", "ES300 ES242"),
        (json.dumps([series("Madrid", ALL, {1: 900, 8: 910}, "Provincias")]), "ES300"),
        (unlabelled("Madrid", "Teruel", "Palmas, Las"), "ES300 ES242 ES-GC"),
    ],
)
def test_provinces_are_never_taken_for_communities(text, places):
    found = set(read(text).deaths.select("dataset", "region").rows())
    assert found == {("spain" if len(code) == 4 else "provinces", code) for code in places.split()}


def test_provinces_by_sex_and_age():
    deaths = """Provincias;Sexo;Edad (grupos quinquenales);Tipo de dato;Periodo;Total
        42 Soria;Mujeres;90 y más años;Dato base;2021SM05;11
        42 Soria;Mujeres;90 y más años;Acumulado en lo que va de año;2021SM05;60"""
    people = """Edad simple;Provincias;Sexo;Periodo;Total
        3 años;15 Coruña, A;Total;1 de enero de 2021;7.100"""
    assert cells(read(deaths)) == {"ES417 F 90+ 2021-W05": 11}
    assert cells(read(people)) == {"ES111 T 3 2021-01-01": 7100}


@pytest.mark.parametrize(
    "text",
    [
        "Islas;Sexo;Periodo;Total\n07 Menorca;Total;1 de enero de 2021;96.000",
        "Capitales de provincia;Periodo;Total\nSoria;2021SM05;9",
        "Provincias;Municipios;Periodo;Total\n42 Soria;42173 Soria;2021SM05;9",
        ";Dato base;\n;2021SM05;\n42173 Soria;9;",
        json.dumps([series("Soria", ALL, {1: 9, 8: 9}, "Municipios")]),
        unlabelled("Madrid", "Soria", "Getafe"),
    ],
)
def test_smaller_places_are_never_taken_for_provinces(text):
    assert "by island or town" in refusal(text)


@pytest.mark.parametrize(
    "text",
    [
        "Comunidades;Tamaño del hogar;Periodo;Total\n18 Ceuta;Total;1 de julio de 2022;26.000",
        "Comunidades;Periodo;Total\n18 Ceuta;1 de julio de 2022;26.000",
        "Comunidades;Sexo;Tipo de hogar;Periodo;Total\n18 Ceuta;Total;Total;01/07/2022;26.000",
        "Comunidades;Edad de la madre;Periodo;Total\n18 Ceuta;Total;01/07/2022;900",
        "Unidades: Hogares\n\n;1 de julio de 2022\n18 Ceuta;\nHombres;26.000",
    ],
)
def test_a_count_on_a_date_is_no_population_unless_something_says_so(text):
    assert "nothing in it says that it counts people" in refusal(text)


def test_the_number_of_the_table_says_so():
    text = "Comunidades;Periodo;Total\n18 Ceuta;1 de julio de 2022;82.000"
    assert cells(read(text, "56940.csv")) == {"ES63 T 0+ 2022-07-01": 82000}


@pytest.mark.parametrize(
    "text",
    [
        "Comunidades;Sexo;Periodo;Total\n18 Ceuta;Total;2022;82.000",
        "Comunidades;Edad;Año;Total\n18 Ceuta;Total;2022;82.000",
        "Población residente\nUnidades: Personas\n\n;2022;2021\n18 Ceuta;82.000;83.000",
    ],
)
def test_bare_years_are_refused_with_the_table_to_take(text):
    assert all(words in refusal(text) for words in ("bare years", "table 56940"))


def test_pc_axis_is_refused_with_the_download_to_choose():
    text = 'AXIS-VERSION="2006";\nTITLE="Defunciones, según sexo";\nDATA=\n1 2;'
    assert "CSV: separado por ;" in refusal(text.encode("latin-1"), "35179.px")


CROSS = """
    Estimación de defunciones semanales
    Unidades: Personas

    ;Dato base;;Acumulado en lo que va de año;;
    ;2021SM02;2021SM01;2021SM02;2021SM01;
    Total Nacional;;;;;
        Total;;;;;
            Total;9.100;9.000;18.100;9.000;
    09 Cataluña;;;;;
        Total;;;;;
            Total;1.300;1.200;2.500;1.200;
            De 0 a 64 años;200;150;350;150;
            65 y más años;1.100;1.050;2.150;1.050;
        Mujeres;;;;;
            Total;650;600;1.250;600;
    18 Ceuta;;;;;
        Total;;;;;
            Total;7;8;15;8;
            De 0 a 64 años;;;;;
            65 y más años;7;8;15;8;

    Notas:
    Fuente: Instituto Nacional de Estadística
    """
CROSS_CELLS = {
    f"{who} 2021-W0{number}": deaths
    for who, weeks in {
        "ES51 T 0+": (1200, 1300),
        "ES51 T 0-64": (150, 200),
        "ES51 T 65+": (1050, 1100),
        "ES51 F 0+": (600, 650),
        "ES63 T 0+": (8, 7),
        "ES63 T 0-64": (0, 0),
        "ES63 T 65+": (8, 7),
    }.items()
    for number, deaths in enumerate(weeks, 1)
}


def test_a_cross_table_with_nested_rows_and_running_totals():
    assert cells(read(CROSS)) == CROSS_CELLS


def test_a_cross_table_as_a_workbook():
    with xlsxwriter.Workbook(buffer := io.BytesIO()) as book:
        sheet = book.add_worksheet()
        for number, line in enumerate(CROSS.splitlines()):
            texts = [cell.strip() for cell in line.split(";")]
            digits = [cell.replace(".", "") for cell in texts]
            row = [int(n) if n.isdecimal() else text for n, text in zip(digits, texts, strict=True)]
            sheet.write_row(number, 0, row)
    assert cells(read(buffer.getvalue(), "35179.xlsx")) == CROSS_CELLS


def test_a_cross_table_with_dates_down_the_side():
    text = """
        Unidades: Personas
        ;18 Ceuta;;19 Melilla;
        ;Total;Hombres;Total;Hombres
        1 de julio de 2022;82.000;41.000;85.000;43.000
        """
    assert cells(read(text)) == {
        "ES63 T 0+ 2022-07-01": 82000,
        "ES63 M 0+ 2022-07-01": 41000,
        "ES64 T 0+ 2022-07-01": 85000,
        "ES64 M 0+ 2022-07-01": 43000,
    }


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (";Extranjera\n;2021SM01\n18 Ceuta;2", "another INE table (Extranjera)"),
        (";2021SM01\nSuicidio;\n18 Ceuta;2", "another INE table (Suicidio)"),
        (";Acumulado\n;2021SM02\n18 Ceuta;20", "another INE table"),
        (";2021SM01\nHombres;2", "does not name both"),
        (";2021SM01\n18 Ceuta;\nMujeres;2\nTotal;5", "Lines 3, 4"),
    ],
)
def test_no_label_of_a_cross_table_is_dropped_in_silence(text, said):
    assert said in refusal(text)
