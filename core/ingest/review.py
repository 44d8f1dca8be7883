"""What an import understood and would change, as tables for `--dry-run` and the Data page."""

import shutil
import tempfile
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import polars as pl

from ..base.errors import Failure
from ..base.i18n import MISSING, Text, Translator, say
from ..domain.admissions import RESPIRATORY
from ..domain.ages import ALL_AGES, UNKNOWN_AGE, Band
from ..domain.batch import Batch, Reading
from ..domain.datasets import DATASETS, dataset_label
from ..domain.temperature_areas import TEMPERATURE, area_name, place_name
from ..domain.weeks import Week
from ..store import Store
from ..store.preview import Preview, preview
from .totals import Holding, Series, first_series, holdings

_NAMED = 3
_BY_WEEK = ("deaths", "admissions", "admission_tests")


class Layout(NamedTuple):
    """Files that were read alike."""

    title: Text
    reading: Reading

    def columns(self, t: Translator) -> pl.DataFrame:
        rows = [(title, t(role or "upload.left_out")) for title, role in self.reading.columns]
        return pl.DataFrame(rows, [t("upload.column"), t("upload.read_as")], orient="row")


@dataclass(frozen=True)
class Review:
    """Small enough to keep for a session: the files' rows are read again when they are applied."""

    preview: Preview
    layouts: tuple[Layout, ...]
    holdings: tuple[Holding, ...]
    series: tuple[Series, ...]

    def contents(self, t: Translator) -> pl.DataFrame:
        """A row for each dataset and measure, with its regions, its span of time and its total."""
        rows = [
            (
                t(dataset_label(one.dataset)),
                t(f"upload.measures.{one.measure}"),
                _regions(one, t),
                *(
                    t(Week.of(day).label) if one.measure in _BY_WEEK else t.date(day)
                    for day in (one.first, one.last)
                ),
                None if one.total is None else round(one.total),
            )
            for one in self.holdings
        ]
        words = [t(f"upload.{title}") for title in ("dataset", "measure", "regions", "from", "to")]
        schema = dict.fromkeys(words, pl.String) | {t("upload.total"): pl.Int64}
        return pl.DataFrame(rows, schema, orient="row")

    def revisions(self, t: Translator) -> pl.DataFrame:
        """The largest changes to stored figures, in words. A withdrawn cell has no new value."""
        ages = {ALL_AGES: t("filter.all_ages"), UNKNOWN_AGE: t("tables.unknown_age")}
        measures = ["deaths", "population", "daily_temperature", "admissions"]
        changed = self.preview.revisions.filter(pl.col("measure").is_in(measures))
        rows = [
            (
                t(place_name(row["dataset"], row["region"], row["name"])),
                t(f"upload.measures.{row['measure']}"),
                t(f"sex.{row['sex']}") if row["sex"] else MISSING,
                ages.get(band := Band(row["age_from"], row["age_to"]), str(band))
                if row["sex"]
                else MISSING,
                t.date(row["date"]) if row["date"] else t(Week(row["year"], row["week"]).label),
                row["former"],
                row["revised"],
            )
            for row in changed.to_dicts()
        ]
        words = ("column.region_name", "upload.measure", "column.sex", "column.age", "upload.when")
        figures = dict.fromkeys((t("upload.former"), t("upload.revised")), pl.Float64)
        return pl.DataFrame(rows, dict.fromkeys(map(t, words), pl.String) | figures, orient="row")


def review(store: Path, batches: Sequence[Batch]) -> Review:
    """Try the batches on a copy of the store. Nothing is written in the store's own folder."""
    try:
        with tempfile.TemporaryDirectory() as folder:
            copy = Path(folder) / store.name
            if store.exists():
                if Store(store).simulated:
                    raise Failure("error.store_mixing", path=store)
                shutil.copyfile(store, copy)
            tried = preview(copy, batches)
    except OSError as error:
        raise Failure("error.store_write", path=tempfile.gettempdir(), cause=error) from error
    return Review(tried, _layouts(batches), tuple(holdings(batches)), tuple(first_series(batches)))


def _layouts(batches: Sequence[Batch]) -> tuple[Layout, ...]:
    origins: dict[Reading, list[str]] = {}
    for batch in batches:
        reading = batch.reading or Reading(say("file.format.snapshot"))
        origins.setdefault(reading, []).append(batch.origin)
    layouts = []
    for reading, (name, *others) in origins.items():
        more = len(set(others) - {name})
        key = "upload.files" if more else "upload.file"
        layouts.append(Layout(say(key, name=name, count=more, format=reading.format), reading))
    return tuple(layouts)


def _regions(holding: Holding, t: Translator) -> str:
    if holding.dataset in (TEMPERATURE, RESPIRATORY):
        many = t("temperature_data.area_count", count=len(holding.regions))
        return many if holding.regions[_NAMED:] else t.join(map(area_name, holding.regions))
    declared = DATASETS.get(holding.dataset)
    if len(holding.regions) > _NAMED:
        kind = "regions" if declared and not declared.of_countries else "countries"
        return t(f"selection.{kind}", count=len(holding.regions))
    return t.join(declared.region_name(code) if declared else code for code in holding.regions)
