"""INE, STMF and the World Mortality Dataset."""

import json

import pytest

from tests.sources.reading import cells, notes, read, refusal

INE_WEEKLY = """
    Total Nacional;Comunidades y Ciudades Autónomas;Sexo;Tipo de dato;Periodo;Total
    Total Nacional;;Total;Dato base;2020SM53;9.820
    Total Nacional;01 Andalucía;Total;Dato base;2020SM53;1.820
    Total Nacional;01 Andalucía;Total;Acumulado en lo que va de año;2020SM53;78.000
    Total Nacional;01 Andalucía;Total;Dato base;2021SM01;""
    Total Nacional;01 Andalucía;Total;Dato base;2021SM02;..
    """
POOLED = "D0_14,D15_64,D65_74,D75_84,D85p,DTotal,R0_14,R15_64,R65_74,R75_84,R85p,RTotal"
BANDS = "0-14,15-64,65-74,75-84,85+,Total"


def stmf(names=POOLED, code="AUS2", week=1, oldest=4, flags="0,0,0"):
    return (
        f"CountryCode,Year,Week,Sex,{names},Split,SplitSex,Forecast\n"
        f"{code},2020,{week},b,0,1.5,.,3,{oldest},10,0,0.001,.,0.01,0.1,0.005,{flags}\n"
    )


def test_ine_weekly_deaths_are_estimates_of_the_communities_alone():
    batch = read(INE_WEEKLY)
    assert cells(batch) == {"ES61 T 0+ 2020-W53": 1820}
    assert batch.deaths.select("source", "estimated").row(0) == ("ine", True)


def test_ine_numbers_that_a_spreadsheet_took_for_decimals_are_refused():
    assert "Line 3: “1.82”" in refusal(INE_WEEKLY.replace("1.820", "1.82"))


def test_ine_population_keeps_only_the_total_of_another_breakdown():
    header = "Nacionalidad;Comunidades y ciudades autónomas;Periodo;Total\n"
    foreign, total = "Extranjera;18 Ceuta;01/07/2024;5.000\n", "Total;18 Ceuta;01/07/2024;83.000\n"
    batch = read((header + foreign + total).encode("latin-1"), "59238.csv")
    assert cells(batch) == {"ES63 T 0+ 2024-07-01": 83000}
    assert batch.population["provisional"].all()
    assert "another INE table" in refusal(header + foreign)


def test_ine_yearly_tables_are_not_taken_for_population():
    assert "another INE table" in refusal("Comunidades;Sexo;Periodo;Total\n18 Ceuta;Total;2020;600")


def test_ine_json_dates_are_those_of_madrid():
    points = [
        {"Fecha": 1704063600000, "FK_TipoDato": 1, "Valor": 5.0},  # 23:00 UTC on 31 December
        {"Fecha": "2024-06-30T22:00:00Z", "T3_TipoDato": "Provisional", "Valor": 6},
        {"Fecha": "2024-10-01T00:00:00.000+02:00", "Valor": None},
    ]
    reply = [{"Nombre": "85 y más años. Rioja, La. Mujeres. Población. Número. ", "Data": points}]
    batch = read(json.dumps(reply))
    assert cells(batch) == {"ES23 F 85+ 2024-01-01": 5, "ES23 F 85+ 2024-07-01": 6}
    assert batch.population["provisional"].to_list() == [False, True]


def test_ine_json_weekly_deaths_leave_out_running_totals():
    def series(kind, *values):
        parts = {"Comunidades y Ciudades Autónomas": "Ceuta", "Tipo de dato": kind}
        days = ("2020-12-28", "2021-01-04")
        return {
            "MetaData": [{"T3_Variable": name, "Nombre": label} for name, label in parts.items()],
            "Data": [{"Fecha": day, "Valor": n} for day, n in zip(days, values, strict=True)],
        }

    batch = read(json.dumps([series("Acumulado", 600, 12), series("Dato base", 11, 12)]))
    assert cells(batch) == {"ES63 T 0+ 2020-W53": 11, "ES63 T 0+ 2021-W01": 12}
    assert batch.deaths["estimated"].all()


@pytest.mark.parametrize("text", ["# Release\n# Notes, notes\n" + stmf(), stmf(f"{BANDS},{BANDS}")])
def test_stmf_gives_deaths_and_the_population_behind_its_rates(text):
    found = cells(read(text))
    assert {key: value for key, value in found.items() if "W" in key} == {
        "AUS T 0-14 2020-W01": 0,
        "AUS T 15-64 2020-W01": 1.5,
        "AUS T 75-84 2020-W01": 3,
        "AUS T 85+ 2020-W01": 4,
        "AUS T 0+ 2020-W01": 10,
    }
    assert found["AUS T 85+ 2020-07-01"] == found["AUS T 85+ 2020-01-01"] == 52 * 4 / 0.1
    assert "AUS T 0-14 2020-07-01" not in found


def test_stmf_marks_split_ages_and_forecast_populations():
    batch = read(stmf(flags="1,0,1"))
    assert batch.deaths.filter(estimated=False)["deaths"].to_list() == [10]
    assert batch.population["provisional"].all()
    assert not batch.deaths["provisional"].any()


def test_a_later_stmf_release_wins_although_it_is_marked_estimated(load):
    later = stmf(code="AUS", oldest=5, flags="1,0,0") + stmf(week=2).splitlines()[1]
    store = load(later, stmf())
    assert store.query("select deaths from deaths where age_from = 85 and week = 1").item() == 5


def test_world_keeps_weekly_series_and_counts_the_others():
    batch = read("""
        iso3c,country_name,year,time,time_unit,deaths
        ALB,Albania,2021,1,monthly,2490
        ALB,Albania,2021,2,monthly,2139
        BRA,Brazil,2021,1,monthly,9
        SWE,Sweden,2021,52,weekly,1800.5
        SWE,Sweden,2021,53,weekly,7
        """)
    assert cells(batch) == {"SWE T 0+ 2021-W52": 1800.5}
    assert "2 monthly series" in notes(batch)
    assert "Line 6: left out, being a week 53" in notes(batch)
