"""Small files that would fill the memory. Each is just over its limit, so that trying is safe."""

import gzip
import io
import json

import polars as pl
import pytest

from core.sources import limits
from tests.sources.reading import cells, read, refusal, zipped
from tests.sources.test_eurostat import cube
from tests.sources.test_saved import excel

HEADER = "region,year,population,note\n"
GROWTH, LINE = "limit of 200 times", "limit of 2 MB"
LONG = "x" * 30_000


def parquet(rows, note):
    buffer = io.BytesIO()
    frame = pl.select(region=pl.int_range(rows).cast(pl.String), year=2020, population=5, note=note)
    frame.write_parquet(buffer)
    return buffer.getvalue()


def ods(rows):
    row = f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell office:value>'
    return zipped({"mimetype": "", "content.xml": row})


SWOLLEN = {
    "gzip": (lambda: gzip.compress(b"A,2020,5\n" * 3_000_000), GROWTH),
    "zip": (lambda: zipped({"a.csv": b"x" * 30_000_000}), GROWTH),
    "parquet": (lambda: parquet(4000, pl.lit(LONG)), GROWTH),
    "parquet, categories": (lambda: parquet(4000, pl.lit(LONG, pl.Categorical)), GROWTH),
    "xlsx": (lambda: excel([["A", LONG]] * 1000), GROWTH),
    "xls": (lambda: b"\xd0\xcf\x11\xe0" + LONG.encode() + b"\xfd\x00\x0a\x00" * 1000, GROWTH),
    "ods": (lambda: ods(2_000_000), GROWTH),
    "a long cell": (lambda: HEADER + "A,2020,5," + "x" * 5_000_000, LINE),
    "a cell of many lines": (lambda: HEADER + 'A,2020,5,"' + "x\n" * 4_000_000 + '"', LINE),
    "a long line, packed": (lambda: gzip.compress(b"x" * 5_000_000), LINE),
    "many columns": (
        lambda: "region,year,population" + ",x" * 1000 + "\nA,2020,5",
        "1,000 columns",
    ),
    "short rows": (lambda: HEADER.strip() + ",x" * 900 + "\nA,2020,5" * 6000, "mostly empty"),
    "json": (lambda: "[" + "{}," * 5_000_001 + "{}]", "10,000,000 values"),
}


@pytest.mark.parametrize("name", SWOLLEN)
def test_a_swollen_file_is_refused_by_its_limit(name):
    content, limit = SWOLLEN[name]
    assert limit in refusal(content())


def test_a_long_text_that_is_harmless_is_read():
    assert len(cells(read(parquet(20, pl.lit(LONG))))) == 20


def test_a_packed_file_is_refused_before_it_is_whole(monkeypatch):
    monkeypatch.setattr(limits, "HARMLESS_BYTES", 0)
    monkeypatch.setitem(limits.LIMITS, "rows", 5)
    monkeypatch.setattr("core.sources.containers.read", None)
    for packed in (gzip.compress(b"x\n" * 9), zipped({"a": "x\n" * 9})):
        assert "limit of 5 rows" in refusal(packed)


def test_a_cube_of_few_values_takes_no_room_for_its_empty_cells():
    document = cube([1], geo=[*map(str, range(9000))], time=[*map(str, range(9000))])
    assert "JSON-stat" in refusal(json.dumps(document))
