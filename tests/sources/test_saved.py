"""The same table, however it was saved or packed; and the limits."""

import csv
import datetime as dt
import gzip
import io

import pytest
import xlsxwriter

from core.base.errors import MonitorError
from core.ingest.files import import_files
from core.sources import limits
from core.sources.parsing import table
from tests.sources.reading import cells, notes, read, refusal, zipped

CLEAN = "region,date,population\nAlmería,2020-01-13,8400000\nPeñíscola,2020-07-01,7500.5\n"
EXPECTED = {"Almería T 0+ 2020-01-13": 8400000, "Peñíscola T 0+ 2020-07-01": 7500.5}
SEMICOLONS = CLEAN.replace(",", ";")


def quoted(separator):
    rows = csv.reader(CLEAN.splitlines())
    return "\n".join(separator.join(f'"{cell}"' for cell in row) for row in rows)


def excel(*sheets, first_row=0):
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"default_date_format": "dd/mm/yy"}) as book:
        for rows in sheets:
            sheet = book.add_worksheet()
            for number, row in enumerate(rows, first_row):
                sheet.write_row(number, 0, row)
    return buffer.getvalue()


HEADER = ["region", "date", "population"]
ROWS = [["Almería", dt.date(2020, 1, 13), 8400000], ["Peñíscola", "2020-07-01", 7500.5]]
SAVED = {
    **{name: CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")},
    **{name: CLEAN.encode(name) for name in ("cp1252", "mac_roman", "cp850")},
    "one stray byte": CLEAN.encode().replace("ñ".encode(), b"\xf1"),
    "separate accents": CLEAN.replace("í", "i\u0301"),
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "mac lines": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "quotes and spaces": quoted(", "),
    "excel's hint": "sep=;\n" + SEMICOLONS,
    "title and empty rows": "Population, by region\n,,\n" + CLEAN.replace("\n", "\n\n , ,\n"),
    "empty column": CLEAN.replace("\n", ",\n"),
    "header twice": CLEAN + CLEAN,
    "capitals": CLEAN.replace("region,date", "REGION ,Date"),
    "thousands points": SEMICOLONS.replace("8400000", "8.400.000").replace("7500.5", "7.500,5"),
    "thousands commas": SEMICOLONS.replace("8400000", "8,400,000").replace("7500.5", "7,500.5"),
    "thousands spaces": SEMICOLONS.replace("8400000", "8\xa0400\xa0000").replace(".5", ",5"),
    "exponent": CLEAN.replace("8400000", "8.400E+06"),
    "day first": CLEAN.replace("2020-01-13", "13/01/2020").replace("2020-07-01", "01/07/2020"),
    "month first": CLEAN.replace("2020-01-13", "1/13/2020").replace("2020-07-01", "7/1/2020"),
    "in words": CLEAN.replace("2020-01-13", "13 Jan 2020").replace(
        "2020-07-01", "1 de julio de 2020"
    ),
    "serial dates": CLEAN.replace("2020-01-13", "43843"),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip": zipped({"a/b.gz": gzip.compress(CLEAN.encode()), "README.md": "Hi", "__MACOSX/a": "x"}),
    "excel": excel([["Title"], [], HEADER, *ROWS]),
    "excel sheets": excel([["Notes"]], [HEADER, ROWS[0]], [], [HEADER, ROWS[1]]),
}


@pytest.mark.parametrize("name", SAVED)
def test_a_table_reads_the_same_however_it_was_saved(name):
    assert cells(read(SAVED[name])) == EXPECTED


def test_a_workbooks_numbers_are_never_ambiguous_but_its_text_can_be():
    assert list(cells(read(excel([HEADER, ["A", 2020, 1.234]]))).values()) == [1.234]
    text = excel([HEADER, ["A", 2020, "1.234"]], first_row=3)
    assert "Sheet “Sheet1”. Line 5: “1.234” in the column population" in refusal(text)


def test_line_numbers_hold_across_the_pieces_of_a_long_file(monkeypatch):
    monkeypatch.setattr(table, "_PIECE", 16)
    rows = [f'"A\n\n{n}",2020,5' if n % 3 else f"B{n},2020,5" for n in range(9)]
    text = "\n".join(["region,year,population", *rows, "C,2020,"])
    assert f"Line {text.count(chr(10)) + 1}: no count" in notes(read(text))
    assert len(cells(read(text))) == 9


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (gzip.compress(CLEAN.encode())[:-9], "cut short"),
        (SAVED["excel"][:-30], "cut short"),
        (b"\xd0\xcf\x11\xe0 not a workbook", "not a workbook"),
        (b"\x89PNG\r\n\x1a\n\0\0\xff\xfe\xfd\xfc", "not a table"),
        (b"<!DOCTYPE html><p>Down, sorry", "web page"),
        (b'{"dimension": {', "JSON is cut short"),
        (b'{"a": 1}', "neither Eurostat's"),
        (CLEAN.replace("Almería", "Москва").encode("cp1251", "ignore"), "Save the file as UTF-8"),
        (zipped({"a.csv": CLEAN, "b.csv": "x,y\n1,2"}), "table.csv/b.csv: This is not"),
        (gzip.compress(gzip.compress(gzip.compress(SAVED["gzip"]))), "packed too many times"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_what_is_no_table_is_refused(content, cause):
    assert cause in refusal(content)


@pytest.mark.parametrize(
    ("limit", "amount", "content", "cause"),
    [
        ("size", 50, CLEAN, "The file is larger"),
        ("unpacked", 10**6, gzip.compress(b"\n" * 2 * 10**6), "limit of 1 MB"),
        ("unpacked", 10**6, zipped({"a": b"\n" * 2 * 10**6}), "limit of 1 MB"),
        ("rows", 1, CLEAN, "limit of 1 rows"),
        ("regions", 1, CLEAN, "limit of 1 regions"),
        ("files", 1, zipped({"a": CLEAN, "b": CLEAN}), "limit of 1 files"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 10 else "",
)
def test_a_file_past_a_limit_is_refused(monkeypatch, limit, amount, content, cause):
    monkeypatch.setitem(limits.LIMITS, limit, amount)
    assert cause in refusal(content)


def test_a_stray_cell_in_a_sheets_far_corner_is_refused_unloaded():
    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer) as book:
        sheet = book.add_worksheet()
        sheet.write_row(0, 0, HEADER)
        sheet.write("XFD20000", "x")
    assert "stray cells" in refusal(buffer.getvalue())


def test_one_bad_file_keeps_all_from_the_store(load, tmp_path, store_path):
    load(CLEAN)
    before = store_path.read_bytes()
    with pytest.raises(MonitorError, match=r"table-1\.csv: Line 2.* Nothing was imported"):
        load(CLEAN.replace("8400000", "1"), CLEAN.replace("8400000", "-1"))
    with pytest.raises(MonitorError, match="no file at"):
        import_files(tmp_path / ("long" * 99))
    assert store_path.read_bytes() == before
