"""Writing a snapshot."""

import hashlib
import io
import json
import zipfile
from collections.abc import Collection, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any

import polars as pl

from ...base.errors import BadRequest, Failure, NoData
from ...base.i18n import Translator
from ...base.settings import program
from ...domain.admissions import RESPIRATORY, SOURCE
from ...domain.datasets import DATASETS, FEEDS
from ...domain.temperature_areas import TEMPERATURE
from ...domain.weeks import Week
from ...findings.basis import Credit, credit_of
from ...present.basis import credit_line
from ...present.temperatures import temperature_credit
from ...query.catalog import dataset, datasets
from ...store import Store
from ...store.early_weeks import last_early_weeks
from ...store.gmt_areas import gmt_areas
from ...store.measures import MEASURES, POPULATION, Measure
from ...store.queries import sql
from . import manifest
from .reports import alert_files, bulletin_files
from .tables import COUNTS, REPORT, SHARED

EPIDEMICS = "epidemics"
EXTRAS = (EPIDEMICS, TEMPERATURE, RESPIRATORY)
"""What to name, beside datasets, to have the tables that belong to none."""


def snapshot_with_bulletins(store: Store, names: Collection[str] = ()) -> dict[str, bytes]:
    """All that is exported or published, by file name, the manifest last."""
    files = snapshot_files(store, names)
    return bulletin_files(store, list(names or datasets(store))) | files


def snapshot_files(store: Store, names: Collection[str] = ()) -> dict[str, bytes]:
    """The tables, feeds and situations, and the manifest. The same figures give the same bytes."""
    if store.simulated:
        raise BadRequest("snapshot.simulated")
    extras = [name for name in EXTRAS if not names or name in names]
    chosen = [dataset(store, name).name for name in names or datasets(store) if name not in EXTRAS]
    files, listed = {}, []
    for name, rows, facts in _tables(store, chosen, extras):
        # As text: a categorical would bring along whatever else this process has seen.
        text_rows = rows.lazy().with_columns(pl.col(pl.Categorical).cast(pl.String))
        text_rows.sink_parquet(buffer := io.BytesIO(), row_group_size=200_000)
        content = files[name] = buffer.getvalue()
        checksum = hashlib.sha256(content).hexdigest()
        entry = {"name": name, "sha256": checksum, "bytes": len(content), "rows": rows.height}
        listed.append(entry | facts)
    if not files:
        raise NoData("error.no_store", program=program())
    files |= alert_files(store, chosen)
    last_days = [datasets(store)[name].last.sunday for name in chosen]
    tables = [feed.table for feed in FEEDS if feed.dataset in chosen]
    has_temperatures = "temperatures.parquet" in files
    description = {
        "format": manifest.FORMAT,
        "version": manifest.version_of(files),
        "updated": f"{max(last_days)}T23:59:59Z" if last_days else None,
        "files": listed,
        "regions": store.query(
            """select dataset, region, name from regions
            where name is not null and dataset in (select unnest($names::text[])) order by all""",
            names=chosen,
        ).to_dicts(),
        "releases": store.query("select feed, latest, stamp from downloads order by feed")
        .filter(pl.col("feed").is_in(tables))
        .to_dicts(),
        "early_counts": {
            region: str(last)
            for region, last in last_early_weeks(store.meta).items()
            if region.partition(".")[0] in chosen
        },
        "gmt_areas": sorted(gmt_areas(store.meta)) if has_temperatures else [],
    }
    text = json.dumps(description, indent=2, ensure_ascii=False) + "\n"
    return files | {manifest.NAME: text.encode()}


def zipped(files: dict[str, bytes]) -> bytes:
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def write_snapshot(files: dict[str, bytes], target: Path) -> None:
    """Into a zip file or a folder. Of what a folder holds, only an earlier snapshot is replaced."""
    try:
        if target.suffix.lower() == ".zip":
            target.write_bytes(zipped(files))
            return
        target.mkdir(parents=True, exist_ok=True)
        earlier: Collection[str] = ()
        with suppress(FileNotFoundError):
            content = (target / manifest.NAME).read_bytes()
            if not manifest.recognises(content):
                raise BadRequest("snapshot.other_manifest", path=target)
            with suppress(BadRequest):
                earlier = manifest.Manifest.parse(content).checksums
        reports = (
            file.name for file in target.iterdir() if earlier and REPORT.fullmatch(file.name)
        )
        for name in {*earlier, *reports, *files}:
            (target / name).unlink(missing_ok=True)
        for name, content in files.items():
            (target / name).write_bytes(content)
    except OSError as error:
        raise Failure("error.cannot_write", path=target, cause=error.strerror) from error


def _tables(
    store: Store, names: list[str], extras: list[str]
) -> Iterator[tuple[str, pl.DataFrame, dict[str, Any]]]:
    """Each file's name, its rows, and what the manifest says of them."""
    wanted = [(name, measure) for name in names for measure in MEASURES]
    lenders = set(filter(None, (DATASETS[name].population_from for name in names)))
    wanted += [(lender, POPULATION) for lender in sorted(lenders - {*names})]
    for name, measure in wanted:
        if (rows := _counts(store, name, measure)).height:
            yield f"{name}-{measure.name}.parquet", rows, _coverage(rows, measure)
    daily = [name for name in names if DATASETS[name].revised_daily]
    values = {"datasets": names, "revised_daily": daily, "with_epidemics": EPIDEMICS in extras}
    values |= {"with_temperatures": TEMPERATURE in extras, "with_admissions": RESPIRATORY in extras}
    for name, table in SHARED.items():
        rows = store.query(sql(f"snapshots/{name}"), **values)
        if rows.height:
            yield f"{name}.parquet", rows.cast(pl.Schema(table.columns)), _facts(name, rows)


def _facts(name: str, rows: pl.DataFrame) -> dict[str, Any]:
    """What the manifest says of a shared table. Former values need their credit too."""
    if name == "temperature_revisions":
        return {"credit": temperature_credit(Translator(), rows["former_source"].unique())}
    if name in ("admissions", "admission_revisions"):
        return {"credit": credit_line(Translator(), Credit([SOURCE]))}
    if name != "temperatures":
        return {}
    date = pl.col("date")
    ends = {
        "first": date.min(),
        "last": date.filter(~pl.col("forecast")).max(),
        "last_forecast": date.filter("forecast").max(),
    }
    return rows.select(**ends).cast(pl.String).row(0, named=True) | {
        "regions": sorted(rows["area"].unique()),
        "credit": temperature_credit(Translator(), rows["source"].unique()),
    }


def _counts(store: Store, name: str, measure: Measure) -> pl.DataFrame:
    """Region by region, which keeps the sort small enough for a reader's memory.

    Import numbers mean nothing in another store, so `layer` keeps only their order.
    """
    regions = store.query("select region from regions where dataset = $name order by 1", name=name)
    query = f"""select * exclude (import_id, layer),
        dense_rank() over (partition by {", ".join(measure.time)} order by import_id, layer) - 1
            as layer
        from {measure.name} where dataset = $name and region = $region order by all"""
    schema = pl.Schema(COUNTS[measure.name].columns)
    parts = (store.query(query, name=name, region=code).cast(schema) for code in regions["region"])
    return pl.concat([schema.to_frame(), *parts], rechunk=False)


def _coverage(rows: pl.DataFrame, measure: Measure) -> dict[str, Any]:
    periods = sorted(rows.select(measure.time).unique().rows())
    first, last = (str(Week(*p) if len(p) == 2 else p[0]) for p in (periods[0], periods[-1]))
    return {
        "first": first,
        "last": last,
        "regions": sorted(rows["region"].unique()),
        "credit": credit_line(Translator(), credit_of(sorted(rows["source"].unique()), rows)),
    }
