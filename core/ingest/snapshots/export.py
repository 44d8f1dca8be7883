"""Writing a snapshot."""

import hashlib
import io
import json
import zipfile
from collections.abc import Collection
from contextlib import suppress
from pathlib import Path
from typing import Any

import polars as pl

from ...base.errors import MonitorError
from ...base.i18n import Translator
from ...domain.datasets import DEFAULT_DATASET, FEEDS
from ...domain.weeks import Week
from ...present.captions import credit
from ...query.catalog import dataset, datasets
from ...store import Store
from ...store.cells import MEASURES, Measure
from . import manifest


def snapshot_files(store: Store, names: Collection[str] = ()) -> dict[str, bytes]:
    """Every file by its name, the manifest last. The same counts give the same bytes."""
    if store.simulated:
        raise MonitorError("snapshot.simulated")
    chosen = [dataset(store, name) for name in names or datasets(store) or [DEFAULT_DATASET]]
    names = [one.name for one in chosen]
    files, listed = {}, []
    for one in chosen:
        for measure in MEASURES:
            if (rows := _rows(store, one.name, measure)).height:
                name = f"{one.name}-{measure.name}.parquet"
                # As text: a categorical would bring along whatever else this process has seen.
                text_rows = rows.lazy().with_columns(pl.col(pl.Categorical).cast(pl.String))
                text_rows.sink_parquet(buffer := io.BytesIO(), row_group_size=200_000)
                files[name] = buffer.getvalue()
                checksum = hashlib.sha256(files[name]).hexdigest()
                listed.append(
                    {"name": name, "sha256": checksum, "bytes": len(files[name])}
                    | _coverage(rows, measure)
                )
    tables = [feed.table for feed in FEEDS if feed.dataset in names]
    content = {
        "format": manifest.FORMAT,
        "version": manifest.VERSION,
        "updated": f"{store.query('select max(imported_at) from imports').item():%FT%TZ}",
        "files": listed,
        "regions": store.query(
            """select dataset, region, name from regions
            where name is not null and dataset in (select unnest($names)) order by all""",
            names=names,
        ).to_dicts(),
        "releases": store.query("select feed, latest, stamp from downloads order by feed")
        .filter(pl.col("feed").is_in(tables))
        .to_dicts(),
    }
    text = json.dumps(content, indent=2, ensure_ascii=False) + "\n"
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
                raise MonitorError("snapshot.other_manifest", path=target)
            with suppress(MonitorError):
                earlier = manifest.Manifest.parse(content).checksums
        for name in {*earlier, *files}:
            (target / name).unlink(missing_ok=True)
        for name, content in files.items():
            (target / name).write_bytes(content)
    except OSError as error:
        raise MonitorError("error.cannot_write", path=target, cause=error.strerror) from error


def _rows(store: Store, name: str, measure: Measure) -> pl.DataFrame:
    """Region by region, which keeps the sort small enough for a reader's memory."""
    regions = store.query("select region from regions where dataset = $name order by 1", name=name)
    query = f"from {measure.name} where dataset = $name and region = $region order by all"
    schema = manifest.SCHEMAS[measure.name]
    parts = (store.query(query, name=name, region=code).cast(schema) for code in regions["region"])
    return pl.concat(parts, rechunk=False)


def _coverage(rows: pl.DataFrame, measure: Measure) -> dict[str, Any]:
    periods = sorted(rows.select(measure.time).unique().rows())
    first, last = (str(Week(*p) if len(p) == 2 else p[0]) for p in (periods[0], periods[-1]))
    return {
        "rows": rows.height,
        "first": first,
        "last": last,
        "regions": sorted(rows["region"].unique()),
        "credit": credit(Translator(), sorted(rows["source"].unique()), rows),
    }
