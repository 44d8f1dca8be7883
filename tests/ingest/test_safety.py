"""Nothing stored is lost: faulty replies, kills, full disks, and writers side by side."""

import errno
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import duckdb
import polars as pl
import pytest

from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.base.settings import ROOT
from core.ingest.updates import journal
from core.ingest.updates.updating import update
from core.store import Store, open_store
from core.store.rollback import roll_back
from core.store.writer import previous_path
from core.tables import inventory
from tests.ingest.conftest import ask, change
from tests.standin import Answer

TABLE = "demo_r_mwk2_05"
PERIOD, VALUE = pl.col("period"), pl.col("value")
TOTAL = "select sum(deaths) from deaths"


@pytest.fixture
def eurostat_only(updated):
    updated.tables = {TABLE: updated.tables[TABLE]}
    return updated


def revise(server):
    """One more man of 90 or over died in Madrid in the last week."""
    whole = pl.col("sex") != "F", pl.col("age").is_in(["Y_GE90", "TOTAL"])
    change(server, TABLE, VALUE + 1, *whole, region="ES30", period="2021-W06")


FAULTS = {
    "regions are missing: ES63": lambda s: change(s, TABLE, None, region="ES63"),
    r"missing: 57 \(ES11 T Y40-44": lambda s: change(s, TABLE, None, age="Y40-44"),
    r"drop counts: 2 \(2021-W05, 2021-W06\)": lambda s: change(s, TABLE, None, PERIOD > "2021-W04"),
    r"drop counts: 1 \(2020-W53\), in ES30": lambda s: change(
        s, TABLE, None, region="ES30", period="2020-W53"
    ),
    "implausibly.*2020-W30": lambda s: change(s, TABLE, VALUE * 2, period="2020-W30"),
    "implausibly.*2021-W06": lambda s: change(s, TABLE, VALUE * 10, period="2021-W06"),
    "implausibly.*, 2020:": lambda s: change(s, TABLE, VALUE * 0.8),
    "far from adding up.*ES30 2020": lambda s: change(s, TABLE, 0, region="ES30", age="Y_GE90"),
    "negative": lambda s: change(s, TABLE, -1, region="ES30", age="Y5-9", period="2020-W30"),
    "does not exist": lambda s: s.fail(
        "mwk2", lambda a: Answer(200, a.body.replace(b"2021-W03", b"2021-W53"))
    ),
    "truncated every time": lambda s: s.fail("Period=2020", lambda a: Answer(200, a.body[:9000])),
    "out of service": lambda s: s.fail("Period=2020", (200, "<html>Down</html>")),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_faulty_reply_leaves_the_store_untouched(eurostat_only, store_path, cause):
    before = store_path.read_bytes()
    FAULTS[cause](eurostat_only)
    with pytest.raises(MonitorError, match=cause):
        update()
    assert store_path.read_bytes() == before
    assert journal.progress(store_path).state == "failed"


def test_the_owner_can_override_and_roll_back(eurostat_only, command):
    before = ask(TOTAL)
    change(eurostat_only, TABLE, None, period="2020-W40")
    assert "update --force" in command("update").stderr
    assert "accepted by override" in command("update", "--force").stderr
    assert ask("from deaths where year = 2020 and week = 40") == []
    assert ask("from weekly where year = 2020 and week = 40") == []
    after = ask(TOTAL)
    assert ask("select sum(former) from revisions") == [(before[0][0] - after[0][0],)]
    for expected in (before, after):
        assert command("rollback").exit_code == 0
        assert ask(TOTAL) == expected


def test_revisions_are_kept_and_small_differences_only_warn(eurostat_only):
    cell = {"region": "ES30", "sex": "T", "age": "TOTAL", "period": "2021-W06"}
    former = eurostat_only.tables[TABLE].filter(**cell)["value"].item()
    change(eurostat_only, TABLE, former + 40, **cell)
    run = update()
    assert "0 cells added and 1 revised. Missing this time: INE's" in str(run.progress.message)
    [row] = inventory.revisions(open_store(), run.reports[0].import_id, Translator()).to_dicts()
    assert (row["region_name"], row["former_value"], row["revision"]) == ("Madrid", former, 40)
    assert "by 40 at most" in inventory.history(open_store(), Translator())["notes"][0]


def test_implausible_population_is_left_out(updated):
    change(updated, "56940", VALUE * 1000)
    updated.fail("DATOS_TABLA", (404, ""))
    update()
    assert ask("from revisions") == []
    assert journal.progress(open_store().path).overridable


KILLED_AT = """
import os, pathlib, sys
from core.store import merge, writer
from core.ingest.updates import eurostat, updating

def die_after(owner, name, when=lambda *_: True):
    original = getattr(owner, name)
    def dying(*given, **named):
        result = original(*given, **named)
        return os._exit(9) if when(*given) else result
    setattr(owner, name, dying)

{}
updating.update()
"""
STAGES = {
    "downloaded": "die_after(eurostat, 'fetch')",
    "copied": "die_after(writer, '_copy')",
    "merged": "die_after(merge, 'derive')",
    "previous kept": "die_after(pathlib.Path, 'replace', lambda _, to: str(to).endswith('ious'))",
    "swapped": "die_after(writer, '_swap')",
}


@pytest.mark.parametrize("stage", STAGES)
def test_a_kill_leaves_a_whole_store_and_the_next_update_works(eurostat_only, store_path, stage):
    [(before,)] = ask(TOTAL)
    revise(eurostat_only)
    script = KILLED_AT.format(STAGES[stage])
    assert subprocess.run([sys.executable, "-c", script], cwd=ROOT).returncode == 9
    assert ask(TOTAL) == [(before + 4 * (stage == "swapped"),)]
    assert "stopped before it finished" in str(journal.progress(store_path).message)
    if stage not in ("downloaded", "copied"):  # those leave less behind than a merge does
        update()
        assert ask(TOTAL) == [(before + 4,)]
        assert Store(previous_path(store_path)).query(TOTAL).item() == before
        assert not [*store_path.parent.glob("*.draft*"), *store_path.parent.glob("*.spare")]


@pytest.mark.parametrize("room", [1000, 0.5, 1.0], ids=["download", "copy", "merge"])
def test_a_full_disk(eurostat_only, store_path, room):
    """The system refuses to let any file grow past `room`: bytes, or a share of the store."""
    resource = pytest.importorskip("resource")
    if room == 1:  # a store that was written only once has no free space within it
        store_path.unlink()
        update()
        eurostat_only.stamp = "2021-05-01T23:00:00+0200"
    before = store_path.read_bytes()
    revise(eurostat_only)
    limit = room if room > 1 else int(room * len(before))
    result = subprocess.run(
        [sys.executable, "-B", "-m", "core", "update"],
        cwd=ROOT,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (limit, limit)),
    )
    assert result.returncode == 1
    assert "too large" in result.stderr.splitlines()[-1]
    assert "Traceback" not in result.stderr
    assert store_path.read_bytes() == before
    assert not list(store_path.parent.glob("*.draft*"))


def test_a_disk_that_fills_at_the_last_moment(eurostat_only, store_path, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    before = store_path.read_bytes()
    revise(eurostat_only)
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(MonitorError, match=r"is unchanged.*No space left"):
        update()
    assert store_path.read_bytes() == before


def test_a_change_that_does_not_fit_in_little_memory_gets_more(eurostat_only, monkeypatch):
    [(before,)] = ask(TOTAL)
    revise(eurostat_only)
    monkeypatch.setattr("core.store.writer._FRUGAL", "set memory_limit = '2MB'")
    update()
    assert ask(TOTAL) == [(before + 4,)]


def test_one_update_at_a_time_while_sessions_read(eurostat_only, store_path):
    held = open_store()
    before = held.query(TOTAL).item()
    revise(eurostat_only)
    asked, released, seen = threading.Event(), threading.Event(), []
    eurostat_only.fail("mwk2", lambda answer: asked.set() or (released.wait(30) and answer), 1)
    with ThreadPoolExecutor() as pool:
        first = pool.submit(update)
        assert asked.wait(30)
        assert journal.progress(store_path).running
        with pytest.raises(MonitorError, match="Another update is running"):
            update()
        released.set()
        while not first.done():
            seen.append(open_store().query(TOTAL).item())
        first.result()
    seen.append(open_store().query(TOTAL).item())
    assert seen == sorted(seen)
    assert set(seen) == {before, before + 4}
    assert held.query(TOTAL).item() == before  # a page in mid-run keeps its version


def newer(path):
    with duckdb.connect(path) as connection:
        connection.execute("update meta set value = '999' where name = 'schema_version'")


@pytest.mark.parametrize(
    ("spoil", "said"), [(lambda path: path.write_bytes(b"rubbish"), "damaged"), (newer, "newer")]
)
def test_a_damaged_or_newer_store_is_not_overwritten(updated, store_path, command, spoil, said):
    spoil(store_path)
    before = store_path.read_bytes()
    for words in (["update"], ["update", "--force"], ["status"]):
        result = command(*words)
        assert (result.exit_code, said in result.stderr) == (1, True)
    assert store_path.read_bytes() == before
    assert updated.asked == []


def test_a_rollback_rescues_a_damaged_store_and_keeps_it(load, store_path):
    with pytest.raises(MonitorError, match="no previous store"):
        roll_back(store_path)
    for deaths in (5, 6):
        load(f"region,year,week,deaths\nES30,2020,1,{deaths}")
    store_path.write_bytes(b"rubbish")
    roll_back(store_path)
    assert ask(TOTAL) == [(5,)]
    assert previous_path(store_path).read_bytes() == b"rubbish"
    with pytest.raises(MonitorError, match="damaged"):
        roll_back(store_path)
