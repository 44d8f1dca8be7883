"""Every recorded reply and download, each with its right outcome."""

import pytest

from tests.sources.reading import cells, notes, read, refusal

# The dataset, the number of cells, and one of them as the file shows it.
READ = {
    "browser_demo_pjangroup_ES_rows.sdmxcsv2.csv": ("europe", 594, "ES T 0+ 1998-01-01", 40143449),
    "demo_r_d2jan_ES_total_2026-08-28.jsonstat.json": (
        "europe",
        36,
        "ES T 0+ 1990-01-01",
        38853227,
    ),
    "demo_r_pjangrp3_2020_bulk_ES.excerpt.tsv": (
        "europe spain provinces",
        (1 + 19 + 52) * 6,
        "ES T 0+ 2014-01-01",
        46512199,
    ),
    "demo_r_mwk_ts_2025.tsv": ("europe", 120646, "AT F 0+ 2000-W02", 1062),
    "demo_r_mwk_ts_2026-08-17.jsonstat.json": ("europe", 23780, "AD T 0+ 2014-W02", 11),
    "legacy_demo_r_mwk2_05_2021-03.jsonstat.json": ("spain", 11077, "ES30 F 10-14 2010-W01", 0),
    "legacy_demo_r_mwk_ts_2020_bulk.tsv": ("europe", 89542, "AT F 0+ 2020-W47", 1165),
    "ecp_56940_csv.excerpt.csv": ("spain", 174, "ES12 F 85+ 2025-01-01", 32794),
    "ecp_59583_nult1_plain.excerpt.json": ("europe", 15, "ES M 100+ 2026-07-01", 3960),
    "ecp_59589_nult1_plain.excerpt.json": ("provinces", 9, "ES630 M 40 2026-07-01", 578),
    "ecp_79274_tipAM.reformatted.json": ("spain", 19 * 3 * 3, "ES63 T 0+ 2025-10-01", 83941),
    "ecp_serie_ECP320_tipA.json": ("europe", 3, "ES T 0+ 2026-01-01", 49590099),
    "web_export_9681_national_2020-07.csv": ("europe", 102, "ES T 1 2020-07-01", 371108),
    "web_export_weekly_deaths_one_series.csv": ("spain", 1300, "ES41 M 0+ 2020-W53", 286),
}
REFUSED = {
    "browser_une_rt_a.xlsx": "Unemployment by sex and age",
    "sdmx21_apro_mk_cola.csv.gz": "another Eurostat table (APRO_MK_COLA)",
    "sdmx_200_queued.xml": "XML message",
    "sdmx_400_bad_code.xml": "XML message",
    "sdmx_async_available.xml": "XML message",
    "stat_200_empty_cube.json": "Gross domestic product",
    "stat_200_no_results.json": "NO_RESULTS",
    "stat_400_dimension.json": "INVALID_QUERY_DIMENSION",
    "stat_404_dataset.json": "NO_SUCH_DATASET",
    "stat_413_async.json": "ASYNCHRONOUS_RESPONSE",
    "stat_413_too_big.json": "EXTRACTION_TOO_BIG",
    "bulk_37677_missing_markers.excerpt.csv": "Indicadores de renta media",
    "error_in_process.quoted.json": "Petición en proceso",
    "error_no_series.quoted.json": "No existen series",
    "momo_2020_layout.rebuilt.csv": "whole",
    "momo_current_layout.rebuilt.csv": "whole",
    "momo_panel_export_monthly_2015-01_2026-04.csv": "panel",
    "400_range.rebuilt.json": "error message",
    "429_minutely.rebuilt.json": "limit",
    "500.quoted.json": "error message",
    "archive_one_location.quoted.json": "neither Eurostat's",
    "two_locations.quoted.json": "neither Eurostat's",
    "error_volume.json": "restricciones de volumen",
    "web_export_latin1_padron_2021.csv": "another INE table (Edad (grupos quinquenales), Españoles",
}


@pytest.fixture(scope="module")
def recorded(shared):
    return {path.name: path for path in (shared / "data/formats").rglob("*") if path.is_file()}


def test_every_recording_has_an_outcome(recorded):
    assert recorded.keys() == READ.keys() | REFUSED.keys()


@pytest.mark.parametrize("name", READ)
def test_a_recording_is_read_whatever_its_name(recorded, name):
    dataset, count, cell, value = READ[name]
    batch = read(recorded[name].read_bytes(), "download")
    assert {*batch.deaths["dataset"], *batch.population["dataset"]} == {*dataset.split()}
    found = cells(batch)
    assert (len(found), found[cell]) == (count, value)


@pytest.mark.parametrize("name", REFUSED)
def test_a_recording_of_something_else_is_refused_by_name(recorded, name):
    assert REFUSED[name] in refusal(recorded[name].read_bytes(), name)


def test_recordings_keep_their_marks(recorded):
    def batch(name):
        return read(recorded[name].read_bytes())

    assert batch("demo_r_mwk_ts_2026-08-17.jsonstat.json").deaths["provisional"].sum() == 5249
    assert batch("web_export_weekly_deaths_one_series.csv").deaths["estimated"].all()
    assert batch("ecp_serie_ECP320_tipA.json").population["provisional"].all()
    assert not batch("ecp_56940_csv.excerpt.csv").population["provisional"].any()
    assert "unknown week" in notes(batch("legacy_demo_r_mwk_ts_2020_bulk.tsv"))
