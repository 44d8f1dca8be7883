"""Temperatures as weather services give them: by station, by hour, as extremes, beside deaths."""

import pytest

from tests.sources.reading import deaths, notes, read, refusal, table, temperatures


def two_stations(header, second_days):
    rows = [f"Lugo;2023-06-0{day};A1;Vega;20" for day in (1, 2)]
    rows += [f"Lugo;2023-06-0{day};B2;Alto;20" for day in second_days]
    return table(f"provincia;fecha;{header};tmed", *rows)


@pytest.mark.parametrize("header", ["estación;nombre", "punto;rótulo"])
def test_stations_on_the_same_days_are_refused_even_if_they_agree(header):
    said = refusal(two_stations(header, (1, 2)))
    assert all(word in said for word in ("A1", "B2", "the capital's"))


def test_stations_that_follow_one_another_get_a_warning():
    batch = read(two_stations("estación;nombre", (3, 4)))
    assert "Warning: the days of Lugo come from several stations" in notes(batch)
    assert "A1 (Vega), B2 (Alto)" in notes(batch)


def test_one_station_for_each_area_is_ordinary():
    text = "provincia,fecha,station,tmed\nLugo,2023-06-01,A1,20\nSoria,2023-06-01,B2,18"
    assert "Warning" not in notes(read(text))


def test_a_code_of_the_weather_is_no_station():
    text = "region,date,weather_code (wmo code),tmed\nLugo,2023-06-01,3,20\nLugo,2023-06-02,61,18"
    assert "Warning" not in notes(read(text))


def test_the_mean_is_midway_between_the_extremes_only_where_none_is_given():
    extremes = (
        "region;date;Temp. máx. (ºC);Temp. mín. (ºC)\nLugo;2023-06-01;25,5;10\nLugo;2023-06-02;25;"
    )
    batch = read(extremes)
    assert temperatures(batch) == {"ES112 2023-06-01": 17.75}
    assert "mean of its minimum and its maximum" in notes(batch)
    with_mean = read("region,date,tmax,tmin,tmed\nLugo,2023-06-01,25,10,16")
    assert temperatures(with_mean) == {"ES112 2023-06-01": 16}


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("10,25", "minimum is above"),
        ("30,-99", "code for a missing value"),
        ("70,10", "70 cannot be a temperature"),
    ],
)
def test_extremes_that_cannot_be_are_refused(row, cause):
    assert cause in refusal(f"region,date,tmax,tmin\nLugo,2023-06-01,{row}")


@pytest.mark.parametrize(
    ("header", "time"),
    [
        ("time", "{day}T{hour:02}:00"),
        ("date,hora", "{day},{hour}"),
        ("date,time", "{day},{hour}:00"),
    ],
)
def test_whole_days_of_hours_are_averaged_and_others_left_out(header, time):
    hours = [("2023-06-01", hour) for hour in range(24)] + [("2023-06-02", h) for h in range(23)]
    rows = (f"Lugo,{time.format(day=day, hour=hour)},{hour}" for day, hour in hours)
    batch = read(table(f"region,{header},temperature", *rows))
    assert temperatures(batch) == {"ES112 2023-06-01": 11.5}
    assert "in days that lack some of their readings, which were left out (1)" in notes(batch)


def test_the_days_when_the_clocks_change_are_whole():
    spring = [f"Lugo,2023-03-26 {hour}:00,10" for hour in range(24) if hour != 2]
    autumn = [f"Lugo,2023-10-29 {hour}:00,10" for hour in range(24)] + ["Lugo,2023-10-29 2:00,35"]
    batch = read(table("region,date,temperature", *spring, *autumn))
    assert temperatures(batch) == {"ES112 2023-03-26": 10, "ES112 2023-10-29": 10 + 25 / 25}


def test_a_code_among_the_hours_does_not_go_into_the_mean():
    rows = (f"Lugo,2023-06-01 {hour}:00,{-99 if hour == 5 else 20}" for hour in range(24))
    assert "Line 7: -99 is no temperature" in refusal(table("region,date,temperature", *rows))


def test_one_reading_a_day_gets_a_warning():
    batch = read("region,date,hora,temperature\nLugo,2023-06-01,15:00,33")
    assert "Warning: the column hora has only “15:00”" in notes(batch)


def test_a_code_for_temperatures_leaves_as_many_deaths():
    rows = (f"A,2023-05-0{day},99,{99 if day == 1 else 15}" for day in range(1, 8))
    batch = read(table("region,date,deaths,tmean", *rows), flags="--set missing=99")
    assert (list(deaths(batch).values()), len(temperatures(batch))) == ([7 * 99], 6)


def test_two_readings_a_day_make_no_mean():
    text = "region,date,temperature\nLugo,2023-06-01 00:00,10\nLugo,2023-06-01 12:00,25"
    assert "no day has them all round the clock" in refusal(text)


def beside_deaths(values):
    rows = (
        f"Lugo,2023-05-0{day},{sex},3,{value}"
        for day, value in enumerate(values, 1)
        for sex in ("men", "women")
    )
    return read(table("city,date,sex,deaths,temperature", *rows))


def test_temperatures_beside_daily_deaths_are_read_too():
    batch = beside_deaths(range(11, 18))
    assert batch.deaths["deaths"].to_list() == [21, 21]
    assert temperatures(batch) == {f"Lugo 2023-05-0{day}": 10 + day for day in range(1, 8)}


def test_temperatures_that_cannot_be_read_do_not_keep_out_the_deaths():
    batch = beside_deaths(range(290, 297))
    assert (batch.deaths["deaths"].sum(), batch.temperatures) == (42, None)
    assert "temperatures were left out" in notes(batch)


@pytest.mark.parametrize("header", ["TM,otra", "mínima,máxima"])
def test_what_could_be_a_rate_or_an_interval_beside_deaths_is_no_temperature(header):
    rows = (f"Madrid,2023-05-0{day},12,8.5,15" for day in range(1, 8))
    assert read(table(f"región,fecha,defunciones,{header}", *rows)).temperatures is None


def test_a_weeks_mean_beside_weekly_deaths_is_no_days():
    batch = read("region,date,deaths,tmean\nA,2023-05-01,9,15\nA,2023-05-08,8,16")
    assert (list(deaths(batch).values()), batch.temperatures) == ([9, 8], None)


@pytest.mark.parametrize("header", ["tmax", "Temperatura a mediodía", "valor (°C)"])
def test_a_table_of_temperatures_is_never_told_that_it_lacks_deaths(header):
    said = refusal(f"provincia,fecha,{header}\nLugo,2023-06-01,20")
    assert "mean temperature" in said
    assert "deaths" not in said
