"""Uploaded files: what they hold and what they would change, as tables to read before applying."""

from collections.abc import Sequence
from dataclasses import dataclass

import polars as pl

from ..base.i18n import Translator
from ..base.settings import store_path
from ..domain.ages import ALL_AGES, UNKNOWN_AGE, Band
from ..domain.batch import Batch
from ..domain.datasets import DATASETS, dataset_label
from ..domain.weeks import Week, thursday_of
from ..sources.parsing.text import quoted
from ..store.merge import Report, save
from ..store.preview import Preview, preview
from .files import read_batches

Files = Sequence[tuple[str, bytes]]
_NAMED = 3


@dataclass(frozen=True)
class Review:
    """Small enough to keep for a session: the files' rows are read again when they are applied."""

    preview: Preview
    spans: pl.DataFrame

    def contents(self, t: Translator) -> pl.DataFrame:
        """A row for each dataset and measure, with its regions and its span of time."""
        rows = []
        for dataset, measure, codes, first, last in self.spans.rows():
            names = [t(DATASETS[dataset].region_name(code)) for code in codes[: _NAMED + 1]]
            few = len(codes) <= _NAMED
            regions = t.join(names) if few else t("selection.regions", count=len(codes))
            ends = [
                t(Week.of(d).label) if measure == "deaths" else t.date(d) for d in (first, last)
            ]
            rows.append((t(dataset_label(dataset)), t(f"column.{measure}"), regions, *ends))
        titles = ("column.dataset", "upload.measure", "upload.regions", "upload.from", "upload.to")
        return pl.DataFrame(rows, [t(title) for title in titles], orient="row")

    def revisions(self, t: Translator) -> pl.DataFrame:
        """The largest changes to stored figures, in words."""
        ages = {ALL_AGES: t("filter.all_ages"), UNKNOWN_AGE: t("tables.unknown_age")}
        return pl.DataFrame(
            {
                "region_name": t(DATASETS[row["dataset"]].region_name(row["region"], row["name"])),
                t("upload.measure"): t(f"column.{row['measure']}"),
                "sex": t(f"sex.{row['sex']}"),
                "age": ages.get(band := Band(row["age_from"], row["age_to"]), str(band)),
                t("upload.when"): t.date(row["date"])
                if row["date"]
                else t(Week(row["year"], row["week"]).label),
                t("upload.former"): row["former"],
                t("upload.revised"): row["revised"],
            }
            for row in self.preview.revisions.filter(
                pl.col("measure").is_in(["deaths", "population"])
            ).to_dicts()
        )


def review(files: Files) -> Review:
    """Read the files and try them on a draft of the store, which stays as it is."""
    batches = _read(files)
    return Review(preview(store_path(), batches), _spans(batches))


def apply(files: Files) -> Report:
    origin = ", ".join(quoted(name, 200) for name, _ in files)
    return save(store_path(), _read(files), origin=origin)


def _read(files: Files) -> list[Batch]:
    return [batch for name, content in files for batch in read_batches(content, name)]


def _spans(batches: Sequence[Batch]) -> pl.DataFrame:
    parts = [
        rows.select("dataset", "region", *time)
        .unique()
        .select("dataset", "region", measure=pl.lit(measure), day=day)
        for batch in batches
        for measure, rows, time, day in (
            ("deaths", batch.deaths, ("year", "week"), thursday_of()),
            ("population", batch.population, ("date",), pl.col("date")),
        )
    ]
    return (
        pl.concat(parts)
        .group_by("dataset", "measure")
        .agg(pl.col("region").unique().sort(), first=pl.min("day"), last=pl.max("day"))
        .sort("dataset", "measure")
    )
