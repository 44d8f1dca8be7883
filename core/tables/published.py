"""The stored deaths and population, as tables to read and download."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

import polars as pl

from ..base.i18n import Translator
from ..base.table_files import PIECE_ROWS, Pieces
from ..domain.ages import Band
from ..domain.periods import ALL_TIME, Period
from ..domain.selection import SEXES, Selection
from ..domain.source_names import source_name
from ..query.catalog import dataset
from ..query.resolution import resolve
from ..sources.parsing.labels import parse_age
from ..store import Store

MEASURES = {
    "deaths": ("year, week", "year", "provisional, estimated"),
    "population": ("date", "year(date)", "provisional"),
}
_MOMENT = {"deaths": "year::int * 100 + week", "population": "year(date) * 100 + month(date)"}


@dataclass(frozen=True)
class Published:
    """The cells of one measure as they were published: all of a dataset's, or a selection's.

    Both sexes, like all ages, stand for the total and its parts, since either may be all there is.
    """

    store: Store
    measure: str
    selection: Selection
    period: Period = ALL_TIME
    whole: bool = False
    moments: tuple[int, int] | None = None
    """Of a piece: its first and last week or month, as numbers like 202014."""

    def count(self) -> int:
        return int(self._query("select count(*)", "").item())

    def unsettled(self) -> pl.DataFrame:
        """The combinations of status marks that the cells have."""
        return self._query(f"select distinct {MEASURES[self.measure][2]}", "")

    @staticmethod
    def in_words(t: Translator, rows: pl.DataFrame) -> pl.DataFrame:
        """Rows with their codes of sex, age and source spelled out, for reading."""
        ages = {"TOTAL": t("filter.all_ages"), "UNK": t("tables.unknown_age")}
        return rows.drop("dataset").with_columns(
            pl.col("sex").replace({sex: t(f"sex.{sex}") for sex in SEXES}),
            pl.col("age").replace({c: ages.get(c) or str(parse_age(c)) for c in rows["age"]}),
            pl.col("source").replace({name: t(source_name(name)) for name in set(rows["source"])}),
        )

    def rows(self, t: Translator, first: int = 0, count: int | None = None) -> pl.DataFrame:
        """The latest first. `import` reads these columns back."""
        time, _, marks = MEASURES[self.measure]
        latest = ", ".join(f"{column} desc" for column in time.split(", "))
        cell = f"dataset, region, sex, age_from, age_to, {time}"
        rows = self._query(
            f"select {cell}, {self.measure}, source, {marks}",
            f"order by {latest}, region, sex desc, age_from, age_to desc"
            + ("" if count is None else f" limit {int(count)} offset {int(first)}"),
        )
        regions = dataset(self.store, self.selection.dataset).regions
        names = {code: t(region.name) for code, region in regions.items()}
        ages = rows.select("age_from", "age_to").unique()
        ages = ages.with_columns(
            age=pl.Series([Band(*b).code for b in ages.rows()], dtype=pl.String)
        )
        return rows.join(ages, on=["age_from", "age_to"], maintain_order="left").select(
            "dataset",
            "region",
            pl.col("region").replace(names).alias("region_name"),
            "sex",
            "age",
            *rows.columns[5:],
            simulated=pl.lit(self.store.simulated),
        )

    def pieces(self, t: Translator) -> Pieces:
        """The same as `rows`, some weeks or months at a time."""

        def read() -> Iterator[pl.DataFrame]:
            sizes = self._query(
                f"select {_MOMENT[self.measure]} as moment, count(*) as cells",
                "group by all order by moment desc",
            )
            piece = pl.col("cells").cum_sum() // PIECE_ROWS
            for moments in sizes.group_by(piece, maintain_order=True).agg("moment")["moment"]:
                yield replace(self, moments=(moments[-1], moments[0])).rows(t)

        return Pieces(self.count(), read)

    def _query(self, select: str, order: str) -> pl.DataFrame:
        filters = ["dataset = $dataset"]
        regions: list[str] = []
        if self.moments:
            first, last = self.moments
            filters.append(f"{_MOMENT[self.measure]} between {first:d} and {last:d}")
        if not self.whole:
            regions = [region.code for region in resolve(self.store, self.selection).regions]
            filters.append("list_contains($regions, region) and $sex in (sex, 'T')")
            if self.selection.ages:
                spans = (f"age_from >= {a} and age_to <= {b}" for a, b in self.selection.ages)
                filters.append(f"({' or '.join(spans)})")
            if self.period.years:
                filters.append(f"list_contains($years, {MEASURES[self.measure][1]})")
            if self.period.weeks and self.measure == "deaths":
                filters.append("list_contains($weeks, week)")
        return self.store.query(
            f"{select} from {self.measure} where {' and '.join(filters)} {order}",
            dataset=self.selection.dataset,
            regions=regions,
            sex=self.selection.sex,
            years=list(self.period.years),
            weeks=list(self.period.weeks),
        )
