import datetime as dt

import polars as pl
import pytest

from core.base.i18n import Translator
from core.base.table_files import workbook
from core.ingest.files import read_batches, read_path
from core.sources.plain.templates import template_file
from tests.sources.reading import cells, notes, read, refusal, table

HEADER = "region,date,temperature"


def series(values, region="ES30", start="2020-07-01"):
    first = dt.date.fromisoformat(start)
    return [f"{region},{first + dt.timedelta(day)},{value}" for day, value in enumerate(values)]


def days(batch):
    return {f"{area} {date}": value for area, date, value, *_ in batch.temperatures.rows()}


def areas(*names, title="region", dataset=None):
    """The areas that each name is stored under."""
    rows = (f"{name};2020-07-01;{number}" for number, name in enumerate(names))
    text = table(f"{title};date;temperature", *rows)
    stored = read_batches(text.encode(), "t.csv", dataset)[0].temperatures
    return [" ".join(sorted(stored.filter(temperature=n)["area"])) for n in range(len(names))]


def test_a_spanish_stations_table():
    text = table(
        "Fecha;Provincia;Tmed (ºC);tmin;tmax",
        "13/01/2021;ÁVILA;-3,125;-9;2",
        "14/01/2021;ÁVILA;;-9;",
        "13/01/2021;Cádiz;9,250;5;14",
        "13/01/2021;Cádiz;9,250;5;14",
    )
    batch = read(text.encode("cp1252"))
    assert days(batch) == {"ES411 2021-01-13": -3.125, "ES612 2021-01-13": 9.25}
    assert "without a temperature: 1" in notes(batch)
    assert "tmin, tmax" in notes(batch)


@pytest.mark.parametrize(
    "text",
    [
        "country,time,temperature_2m_mean (°C)\nSpain,2020-07-01T00:00,25.125",
        "país;año;mes;día;Temperatura media\nEspaña;2020;7;1;25,125",
        "region,date,temp_f,temp_c\nESP,1 July 2020,77.2,25.125",
    ],
)
def test_other_layouts(text):
    assert days(read(text)) == {"ES 2020-07-01": 25.125}


@pytest.mark.parametrize(
    ("names", "expected"),
    [
        ("Valencia|Alicante", "ES523|ES521"),
        ("Valencia|Galicia|Total Nacional", "ES52|ES11|ES"),
        ("Valencia|Comunidad Valenciana|Lugo|Galicia", "ES523|ES52|ES112|ES11"),
        ("Valencia|Madrid", "ES52|ES30 ES300"),
        ("Madrid|Comunidad de Madrid", "ES300|ES30"),
        ("ES30|ES620|Baleares", "ES30|ES620|ES-PM ES53"),
        ("Granada|España", "ES614|ES"),
        ("Granada|Francia|EL|DEU", "GD|FR|GR|DE"),
        ("Norte|Sur|ES", "Norte|Sur|ES"),
        ("Córdoba|Mendoza|Salta", "Córdoba|Mendoza|Salta"),
        ("Lugo|Soria|Mi valle", "ES112|ES417|Mi valle"),
    ],
)
def test_names_are_read_by_their_company(names, expected):
    assert areas(*names.split("|")) == expected.split("|")


def test_the_header_or_the_user_can_say_what_the_names_are():
    assert areas("Valencia", "08", title="provincia") == ["ES523", "ES511"]
    assert areas("Valencia", dataset="provinces") == ["ES523"]
    assert areas("Valencia", dataset="own") == areas("Valencia", title="municipio") == ["Valencia"]
    mixed = [row for name in ("Valencia", "Lugo", "Aragón") for row in series([20], name)]
    assert "ES52 for the community, or ES523" in refusal(table(HEADER, *mixed))


@pytest.mark.parametrize(
    ("odd", "cause"),
    [
        (series([298.15, 299.4]), "Subtract 273.15"),
        (series([20, 21, 77.2, 80.1, 22]), "divide by 1.8"),
        (series([35.6, 37.4, 39.2], start="2020-01-10"), "divide by 1.8"),
        (series([35.6, 37.4], "Poland", "2020-01-10"), "divide by 1.8"),
        (series([77, 80]), "Fahrenheit or tenths"),
        (series([215, 99, 248]), "Divide by 10"),
        (series([20, -999, 21]), "missing value"),
        (series([20, 99.9, 21]), "missing value"),
        (series([20, 71.5, 21]), "Correct it"),
        (series([1, 2, 35.6, 37.4], "Norte"), "from 2 to 35.6"),
    ],
)
def test_what_cannot_be_celsius_is_refused_with_its_cause(odd, cause):
    assert cause in refusal(table(HEADER, *series([20] * 30, "ES11"), *odd))


def test_truly_cold_and_hot_places_pass():
    rows = series([-71.2, -80], "Vostok") + series([44.5, 45], "Kuwait") + series([37.3], "ES617")
    rows += series([-55.5, -48], "Russia", "2020-01-10") + series([38], "Australia", "2020-01-10")
    assert read(table(HEADER, *rows)).temperatures.height == 8


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (table(HEADER, *series([20]), *series([21], "ES3")), "Lines 2, 3: these rows give diff"),
        (table(HEADER, "ES,2020-07-01 06:00,18", "ES,2020-07-01 15:00,31"), "several hours"),
        ("region,fecha,hora,temp\nES,2020-07-01,6,18\nES,2020-07-01,15,31", "several hours"),
        (table(HEADER, "ES,2099-07-01,20"), "has not begun"),
        (table(HEADER, *series([20] * 30)[::7]), "weeks, months or years"),
        (table(HEADER, *series([""])), "all its cells are empty"),
        ("region,date,tmax\nES,2020-07-01,31", "the day's mean temperature, nor two"),
        ("region,date,temperature (°F)\nES,2020-01-01,30", "not in degrees Celsius"),
        ("region,date,temperature,tmed\nES,2020-01-01,3,4", "Say which it is"),
        ("date,temperature\n2020-01-01,3", "does not say which region"),
        (table(HEADER + ",simulated", "ES,2020-01-01,3,true"), "simulated"),
    ],
)
def test_other_refusals(text, cause):
    assert cause in refusal(text)


def test_counts_beside_a_temperature_are_read_as_counts():
    batch = read("region,date,temperature,population\nNorte,2020-01-01,280,500")
    assert (cells(batch), batch.temperatures) == ({"Norte T 0+ 2020-01-01": 500}, None)
    people = pl.DataFrame({"region": "Norte", "date": "2020-01-01", "population": 500})
    kelvin = people.rename({"population": "temperature"}).with_columns(temperature=280)
    both = read(workbook({"weather": kelvin, "people": people}))
    assert (cells(both), both.temperatures) == (cells(batch), None)
    assert "Kelvin" in notes(both)
    assert "Kelvin" in refusal(workbook({"weather": kelvin}))
    assert days(read(workbook({"a": kelvin.with_columns(temperature=7)}))) == {
        "Norte 2020-01-01": 7
    }


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_template_imports_once_it_is_filled_in(language):
    header, *lines = template_file("temperatures", "csv", Translator(language)).splitlines()
    batch = read(b"\n".join([header, *(line + b"-3" for line in lines)]))
    assert list(days(batch).values()) == [-3] * 14


def test_real_temperatures_are_read_to_the_digit(shared):
    file = shared / "data/temperature/provinces.csv.gz"
    expected = pl.read_csv(file, try_parse_dates=True).rename({"region": "area"})
    found = read_path(file)[0].temperatures.select(expected.columns)
    assert found.equals(expected.sort("area", "date"))
