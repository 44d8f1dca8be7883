"""The manifest that lists a snapshot's files, and reading those files back."""

import hashlib
import io
import json
import zipfile
import zlib
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import Self

import polars as pl

from ...base.errors import BadRequest
from ...domain.batch import Batch
from ...domain.datasets import DATASETS
from ...domain.weeks import Week
from ...sources.erviss import is_impossible
from ...sources.parsing.row_checks import real_week, require_storable
from ...sources.temperature.celsius import ON_EARTH
from ...store.releases import HeldRelease
from .tables import COUNTS, FILE, ORIGINS, SHARED, Table

NAME = "manifest.json"
FORMAT = "mortality-monitor-snapshot"
VERSION = 4
_FIRST_READ_BY = {"temperatures.parquet": 3, "admissions.parquet": 4}
"""The first version that has each of these files. Version 2 has all the others."""
MOST_ROWS = 30_000_000
_MOST_BYTES = 300_000_000
# Real counts pack about one to a byte. Far more than that would only fill the memory.
_MOST_ROWS_A_BYTE, _HARMLESS_ROWS = 100, 500_000


@dataclass(frozen=True)
class Manifest:
    checksums: dict[str, str]
    """SHA-256 by file name."""
    names: dict[tuple[str, str], str]
    releases: list[HeldRelease]
    version: int
    early_counts: list[tuple[str, str]]
    """Eurostat's last week of each region in which INE's estimates come before its early count."""
    gmt_areas: frozenset[str]

    @classmethod
    def parse(cls, content: bytes) -> Self:
        try:
            found = json.loads(content)
            if found["format"] != FORMAT:
                raise ValueError(found["format"])
            if found["version"] > VERSION:
                raise BadRequest("snapshot.newer", found=found["version"], known=VERSION)
            checksums = {file["name"]: str(file["sha256"]) for file in found["files"]}
            if not checksums or not all(map(FILE.fullmatch, checksums)):
                raise ValueError(checksums)
            early_counts = dict(found.get("early_counts", {}))
            return cls(
                checksums,
                {(str(n["dataset"]), str(n["region"])): str(n["name"]) for n in found["regions"]},
                [
                    HeldRelease(str(r["feed"]), str(r["latest"]), r["stamp"] and str(r["stamp"]))
                    for r in found["releases"]
                ],
                int(found["version"]),
                [(region, _week(last)) for region, last in early_counts.items()],
                frozenset(map(str, found.get("gmt_areas", []))),
            )
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise BadRequest("snapshot.bad_manifest") from error

    def batches(self, content_of: Callable[[str], bytes]) -> list[Batch]:
        """Every file, checked against its checksum."""
        batches, shared = [], {}
        for name in self.checksums:
            content = content_of(name)
            if hashlib.sha256(content).hexdigest() != self.checksums[name]:
                raise BadRequest("snapshot.checksum", name=name)
            stem = name.removesuffix(".parquet")
            if stem in SHARED:
                shared[stem] = _rows(name, content, SHARED[stem])
            else:
                batches.append(self._counts(name, content, *stem.split("-")))
        epidemic, borders = shared.pop("epidemics", None), shared.pop("borders", None)
        days = shared.pop("temperatures", None)
        if days is not None and not _are_temperatures(days):
            raise BadRequest("snapshot.bad_file", name="temperatures.parquet")
        admissions = shared.pop("admissions", None)
        if admissions is not None and not _are_admissions(admissions):
            raise BadRequest("snapshot.bad_file", name="admissions.parquet")
        history = shared | {
            "releases": pl.DataFrame(self.releases, HeldRelease._fields, orient="row")
        }
        history["early_counts"] = pl.DataFrame(self.early_counts, ["region", "last"], orient="row")
        rest = Batch(NAME, epidemic=epidemic, borders=borders, temperatures=days, history=history)
        return [*batches, replace(rest, admissions=admissions, gmt_areas=self.gmt_areas)]

    def _counts(self, name: str, content: bytes, dataset: str, measure: str) -> Batch:
        if self.version > 1:
            rows = _rows(name, content, COUNTS[measure])
        else:
            columns = {k: v for k, v in COUNTS[measure].columns.items() if k not in ORIGINS}
            rows = self._with_feed(_rows(name, content, Table(columns)), dataset, measure)
        if (rows["dataset"] != dataset).any():
            raise BadRequest("snapshot.bad_file", name=name)
        require_storable(rows, measure, name)
        if measure == "deaths":
            return Batch(name, deaths=rows, names=self.names)
        return Batch(name, population=rows, names=self.names)

    def _with_feed(self, rows: pl.DataFrame, dataset: str, measure: str) -> pl.DataFrame:
        """The first version does not say which table a cell is from: its source's main one."""
        downloaded = {release.feed for release in self.releases}
        tables = {
            feed.source: feed.table
            for feed in reversed(DATASETS[dataset].feeds)
            if feed.measure == measure and feed.table in downloaded
        }
        feed = pl.col("source").cast(pl.String).replace_strict(tables, default="")
        return rows.with_columns(feed=feed.cast(pl.Categorical))


def _week(text: object) -> str:
    try:
        return str(Week.parse(str(text)))
    except BadRequest as error:
        raise ValueError(text) from error


def _rows(name: str, content: bytes, table: Table) -> pl.DataFrame:
    most = min(MOST_ROWS, _HARMLESS_ROWS + _MOST_ROWS_A_BYTE * len(content))
    try:
        scan = pl.scan_parquet(io.BytesIO(content))
        if scan.select(pl.len()).collect().item() > most:
            raise BadRequest("snapshot.too_large", name=name, most=most)
        rows = scan.select(list(table.columns)).cast(pl.Schema(table.columns))
        found = rows.collect(engine="streaming")
    except (pl.exceptions.PolarsError, OSError) as error:
        raise BadRequest("snapshot.bad_file", name=name) from error
    if any(found.drop(table.may_be_null).null_count().row(0)):
        raise BadRequest("snapshot.bad_file", name=name)
    return found


def _are_temperatures(days: pl.DataFrame) -> bool:
    real = pl.col("temperature").is_between(*ON_EARTH) & (pl.col("source") != "simulation")
    return bool(days.select(real.all()).item())


def _are_admissions(weeks: pl.DataFrame) -> bool:
    real = ~is_impossible() & real_week() & (pl.col("source") != "simulation")
    return bool(weeks.height and weeks.select(real.all()).item())


def version_of(names: Iterable[str]) -> int:
    """The oldest version that has these files, so that the most releases can read them."""
    return max(_FIRST_READ_BY.get(name, 2) for name in names)


def recognises(content: bytes) -> bool:
    return FORMAT.encode() in content[:200]


def unzipping(content: bytes) -> Callable[[str], bytes]:
    """The files of a zipped snapshot by name, at the top or within one folder."""

    def content_of(name: str) -> bytes:
        try:
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                for member in archive.infolist():
                    if member.filename.rpartition("/")[2] == name:
                        if member.file_size > _MOST_BYTES:
                            raise BadRequest("snapshot.too_large", name=name, most=MOST_ROWS)
                        return archive.read(member)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise BadRequest("snapshot.bad_file", name=name) from error
        raise BadRequest("snapshot.missing", name=name)

    return content_of
