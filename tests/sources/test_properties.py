"""What holds for any table, and for any damage to one."""

import csv
import datetime as dt
import io
import json

from hypothesis import given, settings
from hypothesis import strategies as st

from core.base.errors import MonitorError
from core.domain.ages import FIVE_YEAR_BANDS
from core.domain.weeks import Week
from tests.sources.reading import cells, read
from tests.sources.test_eurostat import FORMATS, cube
from tests.sources.test_plain import daily
from tests.sources.test_providers import INE_WEEKLY, stmf
from tests.sources.test_saved import SAVED

days = st.dates(dt.date(1990, 1, 1), dt.date(2025, 1, 1))
keys = st.tuples(
    st.sampled_from(["ES30", "ES51", "ES70"]),
    st.sampled_from("TMF"),
    st.sampled_from(FIVE_YEAR_BANDS),
    days.map(Week.of),
)
tables = st.dictionaries(keys, st.integers(0, 10**7), min_size=1, max_size=8)
SAMPLES = [*FORMATS.values(), *SAVED.values(), INE_WEEKLY, stmf(), daily(8)]
SAMPLES += ['[{"Nombre": "Ceuta. Población.", "Data": [{"Fecha": 1704063600000, "Valor": 5}]}]']


def expected(table):
    return {" ".join(map(str, key)): count for key, count in table.items()}


@given(
    tables,
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-16", "cp1252"]),
    st.permutations(range(6)),
    st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
)
def test_a_plain_table_survives_any_dialect(table, separator, encoding, order, quoting):
    rows = [["Región", "Sex", "Age", "Year", "Week", "Deaths"]]
    rows += [[region, sex, band, *week, n] for (region, sex, band, week), n in table.items()]
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, quoting=quoting)
    writer.writerows([row[column] for column in order] for row in rows)
    assert cells(read(text.getvalue().encode(encoding))) == expected(table)


@given(tables)
def test_eurostats_tsv_and_json_agree_with_their_table(table):
    regions, sexes, bands, weeks = (sorted(set(part)) for part in zip(*table, strict=True))
    series = [(region, sex, band) for region in regions for sex in sexes for band in bands]
    values = [[table.get((*key, week)) for week in weeks] for key in series]
    lines = ["\t".join(["geo,sex,age\\TIME_PERIOD", *map(str, weeks)])]
    for (region, sex, band), row in zip(series, values, strict=True):
        written = (": " if count is None else f"{count} " for count in row)
        lines.append("\t".join([f"{region},{sex},{band.code}", *written]))
    ages, time = [band.code for band in bands], list(map(str, weeks))
    document = cube([n for row in values for n in row], geo=regions, sex=sexes, age=ages, time=time)
    assert cells(read("\n".join(lines))) == cells(read(json.dumps(document))) == expected(table)


def right_or_ambiguous(rows, right):
    try:
        assert cells(read("region;date;population\n" + "\n".join(rows))) == right
    except MonitorError as error:
        assert "is ambiguous" in str(error)


@given(
    st.lists(st.decimals(0, 10**8, places=3).map(lambda n: n.normalize()), min_size=1, max_size=4),
    st.sampled_from([",.", ".,", " ,", "'."]),
)
def test_numbers_are_read_rightly_or_not_at_all(numbers, marks):
    written = [f"{number:,f}".translate(str.maketrans(",.", marks)) for number in numbers]
    right_or_ambiguous(
        [f"R{n};2020-01-01;{text}" for n, text in enumerate(written)],
        {f"R{n} T 0+ 2020-01-01": float(number) for n, number in enumerate(numbers)},
    )


@given(st.sets(days, min_size=1, max_size=4), st.sampled_from(["%d/%m/%Y", "%m/%d/%Y", "%d %B %Y"]))
def test_dates_are_read_rightly_or_not_at_all(dates, form):
    right_or_ambiguous([f"A;{day:{form}};1" for day in dates], {f"A T 0+ {d}": 1 for d in dates})


@settings(max_examples=200)
@given(
    st.sampled_from(SAMPLES),
    st.floats(0, 1),
    st.integers(0, 12),
    st.binary(max_size=3) | st.text('0129,;\t\n"-.:W[]{}\\ e', max_size=4).map(str.encode),
)
def test_damage_gives_a_sound_batch_or_a_message(sample, share, cut, noise):
    content = sample.encode() if isinstance(sample, str) else sample
    at = int(share * len(content))
    try:
        batch = read(content[:at] + noise + content[at + cut :])
    except MonitorError as error:
        assert error.text.es.endswith("No se importó nada.")
    else:
        assert all(0 <= count <= 1e11 for count in cells(batch).values())
        assert all(Week(*week) for week in batch.deaths.select("year", "week").rows())
