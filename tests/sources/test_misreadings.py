"""Tables of deaths that could pass for others, and ordinary ones that only look like those."""

import datetime as dt

import pytest

from core.sources.limits import LIMITS
from tests.sources.reading import cells, deaths, notes, read, refusal, table

MONDAY = dt.date(2021, 3, 1)  # of 2021-W09


def day(number):
    return MONDAY + dt.timedelta(number)


def by_week(batch):
    return {week: count for (_, _, week), count in deaths(batch).items()}


def numbered(*weeks):
    """From `(year, week, deaths)`."""
    return table("zona;año;semana;muertes", *(f"A;{y};{w};{n}" for y, w, n in weeks))


@pytest.mark.parametrize(
    ("first", "later"),
    [
        ("T23:00:00Z", "T22:00:00Z"),
        (" 23:00:00.000+00:00", " 22:00:00.000+00:00"),
        (" 23:00", " 22:00"),
    ],
)
def test_local_midnight_in_utc_is_the_next_day_across_the_change_of_clocks(first, later):
    eves = [dt.date(2021, 3, 21) + dt.timedelta(n) for n in range(14)]
    rows = [f"A,{eve}{first if n < 7 else later},{1 + n // 7}" for n, eve in enumerate(eves)]
    batch = read(table("region,date,deaths", *rows))
    assert by_week(batch) == {202112: 7, 202113: 14}
    assert "local midnight written in UTC" in notes(batch)


@pytest.mark.parametrize("time", ["T00:00:00Z", "T00:00:00+01:00", "T12:00:00Z", "T23:59:59Z"])
def test_other_times_leave_the_day_as_written(time):
    batch = read(table("region,date,deaths", *(f"A,{day(n)}{time},2" for n in range(7))))
    assert (by_week(batch), notes(batch)) == ({202109: 14}, "")


@pytest.mark.parametrize("time", ["T18:00Z", " 22:00", "T23:00+01:00"])
def test_a_late_time_that_need_not_be_midnight_is_kept_with_a_note(time):
    batch = read(table("region,date,deaths", *(f"A,{day(n)}{time},2" for n in range(7))))
    assert by_week(batch) == {202109: 14}
    assert "read as the whole of the day that is written" in notes(batch)


def test_milliseconds_since_1970_are_dates():
    midnight_in_madrid = 1_614_553_200_000  # 2021-02-28 23:00 UTC
    rows = (f"A,{midnight_in_madrid + n * 86_400_000},2" for n in range(7))
    assert by_week(read(table("region,date,deaths", *rows))) == {202109: 14}


def test_a_running_total_is_refused_though_it_starts_anew_and_a_series_is_all_zeros():
    weeks = [(2021, week, 9 * week) for week in range(45, 53)]
    weeks += [(2022, week, 9 * week) for week in range(1, 5)]
    rows = [f"A,{age},{y},{w},{n * (age == '65+')}" for age in ("0-64", "65+") for y, w, n in weeks]
    text = table("region,age,year,week,deaths", *rows)
    assert "running total" in refusal(text)
    assert cells(read(text, flags="--set counts=new"))["A T 65+ 2022-W04"] == 36


@pytest.mark.parametrize(
    "counts",
    [[5] * 20, range(11), [*range(19), 17], [0] * 8 + [1] * 8 + [2] * 4],
    ids=["constant", "too short", "falls once", "seldom rises"],
)
def test_what_is_no_running_total_is_read(counts):
    batch = read(numbered(*((2021, week, n) for week, n in enumerate(counts, 1))))
    assert list(by_week(batch).values()) == list(counts)


def test_one_row_for_each_death_is_added_up_with_its_empty_days_and_ages():
    people = [(0, "M", 81), (0, "M", 81), (0, "F", 90), (3, "M", 81), (6, "F", 67), (7, "F", 67)]
    rows = [f"A,{sex},{age},{day(number)},1" for number, sex, age in people]
    batch = read(table("region,sex,age,date,deaths", *rows))
    found = cells(batch)
    assert (found["A M 0+ 2021-W09"], found["A F 0+ 2021-W09"]) == (3, 2)
    assert (found["A M 81 2021-W09"], found["A M 90 2021-W09"]) == (3, 0)
    assert "A F 0+ 2021-W10" not in found  # of which the file has one day
    assert "each was taken for one death" in notes(batch)


def test_a_list_without_counts_is_read_when_stated():
    rows = [f"{n},A,{day(number)},I21" for n, number in enumerate([0, 0, 0, 6])]
    batch = read(table("id,region,date,cause", *rows), flags="--set counts=rows")
    assert by_week(batch) == {202109: 4}


@pytest.mark.parametrize("count", [1, 40])
def test_a_file_pasted_twice_counts_once(count):
    rows = [f"A,{day(number)},{count}" for number in range(7)]
    batch = read(table("region,date,deaths", *rows, *rows))
    assert by_week(batch) == {202109: 7 * count}
    assert "taken for copies" in notes(batch)


def test_small_equal_rows_could_be_either_and_large_ones_are_copies():
    text = numbered((2021, 9, 2), (2021, 9, 2), (2021, 10, 1))
    assert "--set repeats=sum" in refusal(text)
    assert "--set repeats=once" in refusal(text)
    assert by_week(read(text, flags="--set repeats=sum")) == {202109: 4, 202110: 1}
    assert by_week(read(text, flags="--set repeats=once")) == {202109: 2, 202110: 1}
    overlapping = numbered((2021, 9, 300), (2021, 9, 300), (2021, 10, 280))
    assert by_week(read(overlapping)) == {202109: 300, 202110: 280}


def test_deaths_of_unknown_sex_count_though_most_days_have_none():
    rows = [f"A,{sex},{day(number)},1" for number in range(7) for sex in "MF"]
    batch = read(table("region,sex,date,deaths", *rows, f"A,unknown,{day(2)},3"))
    assert cells(batch)["A T 0+ 2021-W09"] == 7 + 7 + 3


SPARSE = """
    region,age,week,deaths,provisional
    A,0-64,2021-W09,1,no
    A,65+,2021-W09,9,no
    A,65+,2021-W11,8,yes
    A,Total,2021-W12,7,yes
"""


def test_an_absent_row_is_missing_and_a_note_offers_zero():
    batch = read(SPARSE)
    assert "A T 0-64 2021-W11" not in cells(batch)
    assert "Rows lacking: 1. If they had no deaths, say so with --set absent=0" in notes(batch)


def test_absent_rows_are_zero_when_stated_but_never_beside_a_total_alone():
    batch = read(SPARSE, flags="--set absent=0")
    zeros = batch.deaths.filter(deaths=0).sort("week", "age_from", "age_to")
    assert zeros.select("week", "age_from", "age_to", "provisional").rows() == [
        (10, 0, 64, False),
        (10, 0, 999, False),
        (10, 65, 999, False),
        (11, 0, 64, True),
    ]


def test_absent_days_are_zero_only_within_the_file_and_a_blank_stays_missing():
    counts = {2: 5, 7: 1, 12: 2, 14: "", 15: 3, 27: 4}
    text = table("region,date,deaths", *(f"A,{day(n)},{count}" for n, count in counts.items()))
    assert by_week(read(text, flags="--set absent=0")) == {202110: 3, 202112: 4}


def test_zeros_are_not_filled_in_past_the_limit(monkeypatch):
    monkeypatch.setitem(LIMITS, "filled", 11)  # three ages by four weeks are twelve
    assert "limit of 11 rows" in refusal(SPARSE, flags="--set absent=0")


@pytest.mark.parametrize(
    ("header", "dates"),
    [
        ("week ending", ("01/03/2026", "01/10/2026")),
        ("week starting", ("2025-12-28", "2026-01-04")),
    ],
)
def test_a_weeks_first_or_last_day_wins_over_an_american_number(header, dates):
    rows = f"A,2025,53,{dates[0]},10", f"A,2026,1,{dates[1]},20"
    batch = read(table(f"state,year,week,{header},deaths", *rows))
    assert by_week(batch) == {202601: 10, 202602: 20}
    assert "is not that of ISO" in notes(batch)


CUT = [(2020, 51, 700), (2020, 52, 690), (2020, 53, 400), (2021, 1, 310), (2021, 2, 720)]


def test_two_half_weeks_at_new_year_get_a_warning():
    assert "Warning: 2020-W53 and 2021-W01 add up to one ordinary week" in notes(
        read(numbered(*CUT))
    )


@pytest.mark.parametrize(
    "counts",
    [(700, 690, 680, 710, 720), (700, 690, 700, 150), (4, 5, 2, 2, 4)],
    ids=["whole weeks", "the newest is incomplete", "chance"],
)
def test_other_weeks_at_new_year_get_none(counts):
    weeks = [(year, week, n) for (year, week, _), n in zip(CUT, counts, strict=False)]
    assert notes(read(numbered(*weeks))) == ""


@pytest.mark.parametrize(
    ("kind", "weeks", "expected"),
    [
        ("cut", CUT, {202051: 700, 202052: 690, 202053: 710, 202101: 720}),
        # As strftime's %W numbers them: 2020 has a week 0 too, so its week 52 is the last.
        ("cut", [(2020, 52, 400), (2021, 0, 310), (2021, 1, 720)], {202053: 710, 202101: 720}),
        # 2024 starts on a Monday, so nothing is cut, and it ends with two days of 2025-W01.
        ("cut", [(2024, 1, 690), (2024, 53, 200), (2025, 1, 500)], {202401: 690, 202501: 700}),
        ("cut", [(2021, 1, 310), (2021, 2, 720), (2021, 53, 500)], {202101: 720}),
        ("cut-sunday", [(2022, 53, 700), (2023, 1, 710)], {202252: 700, 202301: 710}),
    ],
)
def test_weeks_cut_at_new_year_are_joined_when_stated(kind, weeks, expected):
    batch = read(numbered(*weeks), flags=f"--set weeks={kind}")
    assert by_week(batch) == expected
    assert "Warning" not in notes(batch)


def test_whole_weeks_from_sunday_are_not_joined_as_halves():
    text = numbered((2022, 52, 690), (2022, 53, 700), (2023, 1, 710), (2023, 2, 705))
    assert "has the deaths of a whole one" in refusal(text, flags="--set weeks=cut")


def test_american_weeks_without_dates_are_read_when_stated_and_never_as_cut_ones():
    text = numbered((2025, 52, 700), (2025, 53, 720), (2026, 1, 730))
    assert by_week(read(text, flags="--set weeks=american")) == {
        202552: 700,
        202601: 720,
        202602: 730,
    }
    assert "has the deaths of a whole one" in refusal(text, flags="--set weeks=cut")


def test_whole_weeks_are_not_joined_where_the_parts_would_be_of_four_days_and_three():
    text = numbered((2020, 52, 300), (2020, 53, 290), (2021, 1, 285), (2021, 2, 305))
    assert "has the deaths of a whole one" in refusal(text, flags="--set weeks=cut")


def test_a_blank_may_stand_where_a_year_lacks_a_week():
    flags = "--across year --set measure=deaths --set weeks=american"
    assert by_week(read("region,week,2024,2025\nA,53,,720", flags=flags)) == {202601: 720}


def test_a_week_of_three_days_is_left_out():
    rows = "A,2026,1,2026-01-04,2026-01-10,90", "A,2026,2,2026-01-11,2026-01-13,40"
    batch = read(table("region,year,week,startdate,enddate,deaths", *rows))
    assert by_week(batch) == {202602: 90}
    assert "Line 3: left out" in notes(batch)


def test_a_running_total_with_a_correction_gets_a_warning():
    counts = [100 * week - 102 * (week == 9) for week in range(1, 15)]
    batch = read(numbered(*((2021, week, n) for week, n in enumerate(counts, 1))))
    assert "Warning: in the column muertes some series keep rising" in notes(batch)


def test_a_rising_series_beside_a_constant_one_gets_a_warning():
    rows = (f"{name},2021-W{n:02},{n if name == 'A' else 5}" for name in "AB" for n in range(1, 13))
    assert "Warning: in the column deaths" in notes(read(table("region,week,deaths", *rows)))


@pytest.mark.parametrize("flags", ["", "--column 'deaths=defunciones acumuladas'"])
def test_a_header_that_says_cumulative_is_believed(flags):
    text = "region,week,defunciones acumuladas\nA,2021-W01,9\nA,2021-W02,20"
    assert "says that its counts are running totals" in refusal(text, flags=flags)


def test_a_header_may_have_line_breaks_and_the_lines_below_are_still_counted():
    batch = read('region,week,"Number of\ndeaths"\nA,2021-W09,7\nA,2021-W10,')
    assert by_week(batch) == {202109: 7}
    assert "Line 4: no count" in notes(batch)


def test_a_first_row_is_not_taken_for_a_header():
    assert "no header" in refusal("Norte,2022,1,10\nNorte,2022,2,12")
    assert "names no column" in refusal(
        "region,year,week,\nA,2022,1,10\nA,2022,2,9", flags="--column deaths=#4"
    )


@pytest.mark.parametrize("week", [0, 53, 54])
def test_a_week_that_iso_lacks_is_refused_with_that_advice(week):
    assert "--set weeks=cut" in refusal(numbered((2021, week, 5)))


def test_a_column_of_units_that_says_thousands_gets_a_warning():
    text = "region,year,unidad,population\nA,2021,Miles de personas,61.5"
    assert "Warning: the column unidad says that population is in thousands" in notes(read(text))
    batch = read(text, flags="--set unit=thousands")
    assert (cells(batch), "Warning" in notes(batch)) == ({"A T 0+ 2021-01-01": 61500}, False)


@pytest.mark.parametrize(
    "text", ["Provincia;Año;Semana;Total\nLugo;2022;9;90", "Zona;Periodo;Total\nA;2022-W09;90"]
)
def test_a_total_in_a_table_of_ones_own_is_not_blamed_on_ine(text):
    assert "what the column Total counts" in refusal(text)
    assert list(by_week(read(text, flags="--column deaths=Total")).items()) == [(202209, 90)]


@pytest.mark.parametrize("heading", ["Notas:", "1) Datos a 1 de julio de 2021"])
def test_a_date_in_a_footnote_is_no_period_of_ines(heading):
    text = f"""
        Población residente;
        Unidades: Personas;
        ;1 de enero de 2022
        27 Lugo;325000
        ;
        {heading};
        Revisado el 3 de mayo de 2022;
    """
    assert cells(read(text)) == {"ES112 T 0+ 2022-01-01": 325_000}
