"""The manifest that lists a snapshot's files, and reading those files back."""

import hashlib
import io
import json
import re
import zipfile
import zlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import polars as pl

from ...base.errors import MonitorError
from ...domain.batch import DEATHS, POPULATION, Batch
from ...domain.datasets import DATASETS
from ...sources.parsing.row_checks import require_storable
from ...store.releases import Held

NAME = "manifest.json"
FORMAT = "mortality-monitor-snapshot"
VERSION = 1
SCHEMAS = {"deaths": DEATHS, "population": POPULATION}
MOST_ROWS = 30_000_000
_MOST_BYTES = 300_000_000
FILE = re.compile(rf"({'|'.join(DATASETS)})-(deaths|population)\.parquet")


@dataclass(frozen=True)
class Manifest:
    checksums: dict[str, str]
    """SHA-256 by file name."""
    names: dict[tuple[str, str], str]
    releases: list[Held]

    @classmethod
    def parse(cls, content: bytes) -> Self:
        try:
            found = json.loads(content)
            if found["format"] != FORMAT:
                raise ValueError(found["format"])
            if found["version"] > VERSION:
                raise MonitorError("snapshot.newer", found=found["version"], known=VERSION)
            checksums = {file["name"]: str(file["sha256"]) for file in found["files"]}
            if not checksums or not all(map(FILE.fullmatch, checksums)):
                raise ValueError(checksums)
            return cls(
                checksums,
                {(str(n["dataset"]), str(n["region"])): str(n["name"]) for n in found["regions"]},
                [
                    Held(str(r["feed"]), str(r["latest"]), r["stamp"] and str(r["stamp"]))
                    for r in found["releases"]
                ],
            )
        except (ValueError, TypeError, KeyError, RecursionError) as error:
            raise MonitorError("snapshot.bad_manifest") from error

    def batches(self, content_of: Callable[[str], bytes]) -> list[Batch]:
        """Every file, checked against its checksum."""
        return [self._batch(name, content_of(name)) for name in self.checksums]

    def _batch(self, name: str, content: bytes) -> Batch:
        if hashlib.sha256(content).hexdigest() != self.checksums[name]:
            raise MonitorError("snapshot.checksum", name=name)
        dataset, measure = name.removesuffix(".parquet").split("-")
        schema = SCHEMAS[measure]
        try:
            table = pl.scan_parquet(io.BytesIO(content))
            if table.select(pl.len()).collect().item() > MOST_ROWS:
                raise MonitorError("snapshot.too_large", name=name, most=MOST_ROWS)
            rows = table.select(schema.names()).cast(schema).collect(engine="streaming")
        except (pl.exceptions.PolarsError, OSError) as error:
            raise MonitorError("snapshot.bad_file", name=name) from error
        if any(rows.null_count().row(0)) or (rows["dataset"] != dataset).any():
            raise MonitorError("snapshot.bad_file", name=name)
        require_storable(rows, measure, name)
        if measure == "deaths":
            return Batch(name, deaths=rows, names=self.names)
        return Batch(name, population=rows, names=self.names)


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
                            raise MonitorError("snapshot.too_large", name=name, most=MOST_ROWS)
                        return archive.read(member)
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError) as error:
            raise MonitorError("snapshot.bad_file", name=name) from error
        raise MonitorError("snapshot.missing", name=name)

    return content_of
