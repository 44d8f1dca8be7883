"""Downloading MoMo: cuts, daily revisions, and who may start it."""

import datetime as dt
import gzip

import polars as pl
import pytest

from core.base.errors import MonitorError
from core.domain.weeks import Week
from core.ingest.snapshots.export import snapshot_files
from core.ingest.updates.background import Updater
from core.ingest.updates.updating import update
from tests.ingest.conftest import ask
from tests.pages.app import control, open_page, rerun
from tests.standin import momo
from tests.standin.server import Answer

YESTERDAY = dt.date.today() - dt.timedelta(1)
LAST = Week.of(dt.date.today()).plus(-1)
DAY, DEATHS = pl.col("fecha_defuncion"), pl.col("defunciones_observadas")
NO_LENGTH = {"Content-Length": None}
BUTTON = "Download MoMo (about 720 MB)"


@pytest.fixture(scope="module")
def fortnight():
    return momo.days(LAST.plus(-1).monday, YESTERDAY)


@pytest.fixture(scope="module")
def quarter():
    return momo.days(LAST.plus(-12).monday, LAST.sunday, provinces=0)


def publish(server, body, headers=None):
    server.mend()
    server.fail(momo.PATH, lambda _: Answer(200, body, headers or {}))


def madrid():
    return ask(
        """select week, deaths, provisional from deaths
        where region = 'ES30' and sex = 'T' and age_to - age_from = 999 order by year, week"""
    )


def published_for_madrid(rows, week):
    rows = rows.filter(ambito="ccaa", cod_ine_ambito=13, cod_sexo="all", cod_gedad="all")
    total = rows.filter(DAY.is_between(week.monday, week.sunday)).select(DEATHS.sum()).item()
    return pytest.approx(total)


@pytest.mark.parametrize(
    ("order", "pack", "headers"),
    [
        (momo.BY_SERIES, bytes, NO_LENGTH),
        (momo.BY_DAY, bytes, NO_LENGTH),
        (momo.BY_AREA, gzip.compress, {}),
        (momo.BY_AREA, gzip.compress, {"Content-Encoding": "gzip"}),
    ],
)
def test_a_whole_file_is_stored(services, fortnight, order, pack, headers):
    publish(services, pack(momo.csv(fortnight, order)), headers)
    update("momo")
    assert madrid() == [
        (week.week, published_for_madrid(fortnight, week), week == LAST)
        for week in (LAST.plus(-1), LAST)
    ]
    assert ask("select dataset, count(*) from deaths group by all") == [("momo", 19 * 3 * 8 * 2)]
    assert services.asked == [momo.PATH]


CUTS = {
    "within a line": lambda rows: momo.csv(rows)[:-30],
    "at a line's end": lambda rows: momo.csv(rows).rsplit(b"\n", 2)[0] + b"\n",
    "at a series' end": lambda rows: momo.csv(
        rows.sort(momo.BY_SERIES)[: -rows.height // 72 // 24]
    ),
    "after a community": lambda rows: momo.csv(rows.filter(pl.col("area") < 18)),
    "after all communities": lambda rows: momo.csv(rows.filter(pl.col("area") < 19)),
    "after a province": lambda rows: momo.csv(rows.filter(pl.col("area") < 71)),
    "within a day": lambda rows: momo.csv(rows.sort(momo.BY_DAY)[:-24], momo.BY_DAY),
    "after a day": lambda rows: momo.csv(rows.filter(LAST.thursday > DAY), momo.BY_DAY),
    "after the header": lambda rows: momo.csv(rows.clear()),
    "within the header": lambda rows: momo.csv(rows.clear())[:50],
}


@pytest.mark.parametrize("cut", CUTS)
def test_a_cut_without_a_length_stores_nothing(services, fortnight, store_path, cut):
    publish(services, CUTS[cut](fortnight), NO_LENGTH)
    with pytest.raises(MonitorError, match=r"truncated|may have been cut"):
        update("momo")
    assert not store_path.exists()


def test_a_cut_short_of_the_length_is_asked_for_again_and_never_forced(
    services, fortnight, store_path
):
    whole, cut = momo.csv(fortnight), CUTS["after all communities"](fortnight)
    publish(services, cut, {"Content-Length": len(whole)})
    with pytest.raises(MonitorError, match="truncated"):
        update("momo", force=True)
    assert not store_path.exists()
    services.mend()
    services.fail(momo.PATH, lambda _: Answer(200, cut, {"Content-Length": len(whole)}), times=1)
    services.files[momo.PATH] = whole
    update("momo")
    assert len(madrid()) == 2


@pytest.mark.parametrize(
    ("answer", "cause"),
    [
        ((200, "<html>Mantenimiento</html>"), "out of service"),
        ((404, ""), "HTTP 404"),
        ((200, "region,year,week,deaths\nES30,2020,1,5\n"), "not MoMo's daily file"),
    ],
)
def test_another_reply_is_named(services, answer, cause):
    services.fail(momo.PATH, answer)
    with pytest.raises(MonitorError, match=cause):
        update("momo")


def test_the_next_release_fills_short_days_revises_and_withdraws(services, quarter):
    short, blank = LAST.plus(-1), LAST.plus(-5)
    first = quarter.filter(short.sunday >= DAY)
    publish(services, momo.csv(first.with_columns(DEATHS * (1 - 0.9 * (short.monday < DAY)))))
    update("momo")
    revised = quarter.with_columns(pl.when(blank.thursday != DAY).then(DEATHS * 1.03))
    publish(services, momo.csv(revised))
    update("momo")
    assert madrid() == [
        (week.week, published_for_madrid(revised, week), week == LAST)
        for week in map(LAST.plus, range(-12, 1))
        if week != blank
    ]
    publish(services, momo.csv(revised, momo.BY_DAY))
    assert update("momo").progress.message.en == "Nothing new arrived."


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda rows: rows.filter(LAST.monday > DAY), f"an earlier download reached {LAST}"),
        (lambda rows: rows.filter(LAST.plus(-6).monday <= DAY), "more than a tenth"),
        (lambda rows: rows.with_columns(DEATHS / 2), "implausibly"),
    ],
)
def test_what_no_revision_explains_needs_the_owner(services, quarter, spoil, cause):
    publish(services, momo.csv(quarter))
    update("momo")
    before = madrid()
    publish(services, momo.csv(spoil(quarter)))
    with pytest.raises(MonitorError, match=cause):
        update("momo")
    assert madrid() == before
    update("momo", force=True)
    assert madrid() != before


def test_a_snapshot_carries_only_its_last_revision(load):
    table = "dataset,region,year,week,deaths\nmomo,ES30,2021,1,{0}\nspain,ES30,2021,1,{0}"
    for deaths in (70, 71, 72):
        store = load(table.format(deaths))
    rows = pl.read_parquet(snapshot_files(store)["revisions.parquet"]).select("dataset", "former")
    assert sorted(rows.rows()) == [("momo", 71), ("spain", 70), ("spain", 71)]


def test_progress_is_told_as_the_file_arrives(services, fortnight, monkeypatch):
    monkeypatch.setattr("core.ingest.updates.datasets.momo._STEP_MEGABYTES", 1)
    monkeypatch.setattr("core.sources.momo.pieces.PIECE_BYTES", 500_000)
    publish(services, momo.csv(fortnight))
    told = {}
    update("momo", watch=lambda now: told.setdefault(now.message.en, now.share))
    assert 0.2 < told["MoMo: 1 of about 720 MB read…"] < told["MoMo: 2 of about 720 MB read…"] < 1


def test_nothing_asks_for_it_unasked(services, fortnight, command):
    services.files[momo.PATH] = momo.csv(fortnight)
    update("momo")
    command("status", "--refresh")
    command("update")
    assert (services.count(momo.PATH), len(services.asked) > 5) == (1, True)


def test_only_the_owner_can_start_it(updated, store_path, monkeypatch):
    with pytest.raises(MonitorError, match="owner"):
        Updater(store_path).start("momo", owner=False)
    started = []
    monkeypatch.setattr(Updater, "start", lambda _, name, **how: started.append(name))
    monkeypatch.setattr(Updater, "look_for_news", lambda *_: None)
    monkeypatch.setenv("MORTALITY_PUBLIC", "1")
    app = open_page("data")
    assert control(app, BUTTON).disabled
    assert not any("MoMo" in name for name in control(app, "Dataset to download").options)
    app.session_state["is_owner"] = True
    control(rerun(app), BUTTON).click()
    rerun(app)
    assert started == ["momo"]
