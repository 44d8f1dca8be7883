"""MoMo's daily file, as a user brings it."""

import datetime as dt
import gzip
import io
import zipfile

import polars as pl
import pytest

from core.base.errors import MonitorError
from core.domain.selection import Selection
from core.indicators import indicator
from core.ingest.files import import_files, read_file
from core.sources import limits
from core.sources.momo import pieces
from core.store import open_store

HEADER = (
    "ambito,cod_ambito,cod_ine_ambito,nombre_ambito,cod_sexo,nombre_sexo,cod_gedad,nombre_gedad,"
    "fecha_defuncion,defunciones_observadas,defunciones_estimadas_base\n"
)
MADRID = 'ccaa,MD,13,"Madrid, Comunidad de"'


def lines(counts, area=MADRID, sex="all", age="all", first=dt.date(2020, 12, 28)):
    """A row a day, by default from the Monday of 2020-W53."""
    return "".join(
        f"{area},{sex},x,{age},x,{first + dt.timedelta(number)},{count},9\n"
        for number, count in enumerate(counts)
    )


def weeks(content):
    content = content.encode() if isinstance(content, str) else content
    rows = read_file(content, "momo.csv").deaths
    columns = ("region", "sex", "age_from", "age_to", "year", "week", "deaths", "provisional")
    return sorted(rows.select(columns).rows())


def zipped(**files):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


@pytest.fixture(params=["in one piece", "in many"])
def _pieces(request, monkeypatch):
    if request.param == "in many":
        monkeypatch.setattr("core.sources.momo.files.START_BYTES", 400)
        monkeypatch.setattr(pieces, "PIECE_BYTES", 301)


def test_only_whole_weeks_are_kept_and_the_newest_is_provisional():
    days = [100] * 3 + [1.25] * 7 + [2] * 7 + [100] * 6
    assert weeks(HEADER + lines(days, first=dt.date(2020, 12, 25))) == [
        ("ES30", "T", 0, 999, 2020, 53, 7 * 1.25, False),
        ("ES30", "T", 0, 999, 2021, 1, 7 * 2, True),
    ]


@pytest.mark.parametrize("blank", ["", "NA"])
def test_a_day_without_a_count_makes_its_week_missing(blank):
    text = HEADER + lines([0] * 7 + [2] * 6 + [blank] + [3] * 7)
    assert [row[5:7] for row in weeks(text)] == [(53, 0), (2, 21)]
    assert "a day has no count: 1." in read_file(text.encode(), "m.csv").notes[0].en


def test_levels_and_overlapping_ages_are_not_summed(load):
    ages = {"0-14": 1, "15-44": 2, "45-64": 3, "65-74": 4, "75-84": 5, "+85": 6, "+65": 15}
    text = HEADER + "".join(lines([count] * 7, age=age) for age, count in ages.items())
    # Province 13 is Ciudad Real.
    text += lines([500] * 7, "provincia,CR,13,Ciudad Real") + lines([900] * 7, "nacional,,,")
    store = load(text)
    found = {
        ages: indicator(store, "deaths", Selection("momo", ages=ages))["value"].item()
        for ages in ("all", "65+", "45+")
    }
    assert found == {"all": 7 * 21, "65+": 7 * 15, "45+": 7 * 18}
    assert store.query("select distinct dataset, region from deaths").rows() == [("momo", "ES30")]


def test_the_ages_of_2020():
    text = HEADER + "".join(lines([1] * 7, sex=6, age=a) for a in ("menos_65", "65_74", "mas_74"))
    assert [row[1:4] for row in weeks(text)] == [("F", 0, 64), ("F", 65, 74), ("F", 75, 999)]


TEXT = HEADER + lines([1.5] * 21, sex=1, age="+85") + lines([7] * 21, "provincia,AV,5,Ávila")


def as_spanish_excel(text):
    rows = pl.read_csv(text.encode(), try_parse_dates=True).with_columns(cod_gedad=pl.lit(85))
    saved = rows.write_csv(separator=";", decimal_comma=True, date_format="%d/%m/%Y")
    return saved.replace("\n", "\r\n").encode("cp1252")


def as_workbook(text):
    pl.read_csv(text.encode(), try_parse_dates=True).write_excel(buffer := io.BytesIO())
    return buffer.getvalue()


SAVED = {
    "gzip": lambda text: gzip.compress(text.encode()),
    "zip": lambda text: zipped(README="Hello", data=text),
    "zip of two": lambda text: zipped(one=text, two=HEADER + lines([1.5] * 21, sex=1, age="+85")),
    "Spanish Excel": as_spanish_excel,
    "workbook": as_workbook,
    "UTF-16": lambda text: text.encode("utf-16"),
    "a title, a mark": lambda text: f"Año 2021\n\n{text}".encode("utf-8-sig"),
    "joined to itself": lambda text: f"{text}\n{text}",
    "no last line end": str.rstrip,
    "codes as fractions": lambda text: text.replace(",13,", ",13.0,"),
}


@pytest.mark.usefixtures("_pieces")
@pytest.mark.parametrize("way", SAVED)
def test_however_it_was_saved(way):
    assert set(weeks(SAVED[way](TEXT))) == {
        ("ES30", "M", 85, 999, year, week, 10.5, week == 2)
        for year, week in ((2020, 53), (2021, 1), (2021, 2))
    }


@pytest.mark.usefixtures("_pieces")
@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (TEXT.replace("01-10,1.5", "01-10,-1"), "Line 15"),
        (TEXT.replace("01-10,1.5", "01-10,1,5"), "Line 15: the cells do not match"),
        (TEXT.replace("01-10,1.5", "01-09,2"), "Lines 14, 15: duplicate"),
        (TEXT.replace("2021-01-10,1.5", "2099-01-10,1.5"), "Line 15: that day has not begun"),
        (TEXT.replace("+85", "+80"), "“\\+80” in the column cod_gedad"),
        (TEXT.replace(",13,", ",28,"), "“28” in the column cod_ine_ambito"),
        (TEXT.replace("provincia", "municipio"), "“municipio” in the column ambito"),
        (TEXT.replace("cod_sexo", "s"), "lacks columns that are needed: cod_sexo"),
        (TEXT[: TEXT.index("01-10,1.5") + 7], "Line 15: the file ends in the middle"),
        (gzip.compress(TEXT.encode())[:-9], "damaged"),
        (HEADER + lines([9] * 7, "nacional,,,"), "no rows of the communities"),
        (HEADER + lines([9] * 6), "no whole week"),
    ],
    ids=lambda value: value if len(value) < 50 else "",
)
def test_a_faulty_file_is_refused_with_its_cause(content, cause):
    with pytest.raises(MonitorError, match=cause):
        weeks(content)


def test_it_has_a_size_limit_of_its_own_and_is_not_read_whole(tmp_path, monkeypatch):
    (file := tmp_path / "momo.csv").write_text(TEXT, "utf-8")
    monkeypatch.setitem(limits.LIMITS, "size", 100)
    monkeypatch.setattr(type(file), "read_bytes", None)
    assert import_files(file).counts[0].added == 3
    monkeypatch.setitem(limits.LIMITS, "momo", 100)
    with pytest.raises(MonitorError, match="The MoMo file is larger"):
        import_files(file)


def test_a_file_that_unpacks_out_of_all_proportion_is_refused():
    with pytest.raises(MonitorError, match="times its own size"):
        weeks(gzip.compress((HEADER + lines([1]) * 200_000).encode()))


def test_it_cannot_be_sent_to_another_dataset(tmp_path):
    (file := tmp_path / "momo.csv").write_text(TEXT, "utf-8")
    with pytest.raises(MonitorError, match="momo"):
        import_files(file, dataset="spain")


def test_the_recorded_files(shared):
    import_files(shared / "cases/15-momo.csv")
    rows = indicator(open_store(), "deaths", Selection("momo"))
    assert rows.select("region", "year", "week", "value").rows() == [("ES24", 2023, 10, 301)]
    for file in (shared / "data/formats/momo").iterdir():
        cause = "Download the daily file from" if "panel" in file.name else "no whole week"
        with pytest.raises(MonitorError, match=cause):
            import_files(file)


def test_a_large_file_is_read_with_progress(tmp_path, monkeypatch, capsys):
    monkeypatch.setattr("core.ingest.files._SLOW_BYTES", 0)
    monkeypatch.setenv("FORCE_COLOR", "1")  # as on a terminal
    monkeypatch.setenv("TERM", "xterm")
    (tmp_path / "momo.gz").write_bytes(gzip.compress((HEADER + lines([3] * 7)).encode()))
    import_files(tmp_path / "momo.gz")
    assert "Reading" in capsys.readouterr().err
    assert indicator(open_store(), "deaths", Selection("momo"))["value"].item() == 21
