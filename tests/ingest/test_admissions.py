"""Hospital admissions on their way into the store, and through a snapshot."""

import json

import pytest

from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.ingest.files import import_files, review_files
from core.ingest.snapshots.export import snapshot_files, zipped
from core.ingest.updates.updating import update
from core.store import open_store
from core.tables import inventory
from tests.ingest.conftest import ask, notes
from tests.standin.erviss import RATES_HEADER, positivity_file, rates_file

RATES, TESTS = "/erviss/SARIRates.csv", "/erviss/SARITestsDetectionsPositivity.csv"


def at_65():
    return ask("select week, value from admissions where ages = '65+' order by year, week")


def test_an_update_stores_spains_rates_and_whole_pathogens(services, command):
    assert (
        command("update", "--dataset", "respiratory").stderr.splitlines()[-1].startswith("Updated")
    )
    assert at_65() == [(1, 80), (2, 70.5)]
    query = """select pathogen, value from admissions
        where indicator = 'detections' and week = 1 order by pathogen"""
    assert ask(query) == [("influenza", 60), ("rsv", 20), ("sars-cov-2", 4)]
    assert not update("respiratory").progress.changed
    assert "2024-W01 to 2024-W02" in command("status").stderr


def test_a_release_is_merged_and_can_be_rolled_back(services, command):
    update("respiratory")
    services.files[RATES] = rates_file(
        {"2024-W02": 75, "2024-W03": 60}
    )  # the first week is dropped
    update("respiratory")
    assert at_65() == [(1, 80), (2, 75), (3, 60)]
    (number,) = inventory.revising_imports(open_store(), Translator())
    largest = inventory.revisions(open_store(), int(number), Translator()).row(0, named=True)
    assert (largest["measure"], largest["period"]) == ("Hospital admissions: rate 65+", "2024-W02")
    assert (largest["former_value"], largest["revised_value"]) == (70.5, 75)
    command("rollback")
    assert at_65() == [(1, 80), (2, 70.5)]


@pytest.mark.parametrize(
    ("reply", "said"),
    [
        (rates_file({"2024-W02": 1}).replace("yearweek", "week"), "its header lacks yearweek"),
        ("<!DOCTYPE html><html><body>Sign in</body></html>", "an error page"),
        (positivity_file(["2024-W02"]), "holds another table"),
        (
            f"{RATES_HEADER}\nprimary care syndromic,Spain,2024-W02,ILIconsultationrate,65+,9\n",
            "no figures on Spain",
        ),
    ],
    ids=["a changed header", "HTML", "the other file", "primary care"],
)
def test_a_bad_reply_is_named_and_loses_nothing(services, reply, said):
    update("respiratory")
    services.files[RATES] = reply
    with pytest.raises(MonitorError, match=said):
        update("respiratory")
    assert at_65() == [(1, 80), (2, 70.5)]


def test_the_rates_are_stored_without_the_tests(services):
    del services.files[TESTS]
    run = update("respiratory")
    assert run.progress.stored == "part" and "laboratory tests" in notes(run)
    assert at_65() == [(1, 80), (2, 70.5)]


def test_spains_update_does_not_ask_for_them(updated):
    update()
    assert updated.count("/eurostat") and not updated.count("/erviss")


@pytest.mark.parametrize(
    ("row", "said"),
    [
        ("2025-W53,SARIrate,65+,9", "Line 2: the week does not exist"),
        ("2099-W01,SARIrate,65+,9", "has not begun"),
        ("2024-W01,SARIrate,65+,-9", "Line 2"),
        ("2024-W01,SARIrate,old,9", "old"),
        ("2024-W01,positivity,65+,9", "does not fit its indicator"),
        ("2024-W01,SARIrate,65+,9\nSARI syndromic,Spain,2024-W01,SARIrate,65+,8", "Lines 2, 3"),
    ],
)
def test_a_bad_row_is_refused(load, row, said):
    with pytest.raises(MonitorError, match=said):
        load(f"{RATES_HEADER}\nSARI syndromic,Spain,{row}")


def test_an_empty_cell_is_no_zero(load):
    load(rates_file({"2024-W01": 80}) + "SARI syndromic,Spain,2024-W02,SARIrate,65+,NA")
    assert at_65() == [(1, 80)]


def test_the_preview_warns_of_an_older_release(load, tmp_path):
    load(rates_file({"2024-W01": 80, "2024-W02": 70}))
    (older := tmp_path / "older.csv").write_text(rates_file({"2024-W01": 74}))
    review, t = review_files(older), Translator()
    assert "They look like an older release" in str(review.preview.report.warnings[0])
    assert review.contents(t).row(0)[2:5] == ("Spain", "2024-W01", "2024-W01")
    assert review.revisions(t).row(0)[-2:] == (80, 74)


def test_a_snapshot_has_them_in_files_of_their_own(load, store_path, tmp_path):
    before = snapshot_files(load("region,year,week,deaths\nES30,2020,1,5"))
    load(rates_file({"2024-W01": 74}))
    files = snapshot_files(load(rates_file({"2024-W01": 80})))
    assert {name for name in files if files[name] != before.get(name)} == {
        "admissions.parquet",
        "admission_revisions.parquet",
        "manifest.json",
    }
    listed = json.loads(files["manifest.json"])
    assert listed["version"] == 4 and "ECDC" in listed["files"][-1]["credit"]
    assert json.loads(snapshot_files(open_store(), ["spain"])["manifest.json"])["version"] == 2

    store_path.unlink()
    (packed := tmp_path / "snapshot.zip").write_bytes(zipped(files))
    import_files(packed)
    assert snapshot_files(open_store()) == files


def test_the_real_files(shared):
    import_files(shared / "data/respiratory")
    assert (len(at_65()), at_65()[-1]) == (239, (18, 35.5))
    query = """select value from admissions
        where year = 2026 and week = 2 and indicator = 'positivity' order by pathogen"""
    assert ask(query) == [(35.3,), (14.6,), (1,)]
