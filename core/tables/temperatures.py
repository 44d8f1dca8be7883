"""The stored temperatures, as a table to read and download, and in a few sentences."""

from dataclasses import dataclass

import polars as pl

from ..base.i18n import Text, Translator, say
from ..base.table_files import PIECE_ROWS, Pieces
from ..domain.periods import format_numbers
from ..domain.source_names import source_name
from ..domain.temperature_areas import TEMPERATURE, area_name, some_areas
from ..findings.editions import stored_on
from ..present.captions import Caption
from ..present.edition import edition
from ..present.temperatures import temperature_credit
from ..query.temperatures import with_days
from ..store import Store, cached

_KIND = (
    pl.when("filled")
    .then(pl.lit("filled"))
    .when("forecast")
    .then(pl.lit("forecast"))
    .otherwise(pl.lit("observed"))
)


@cached
def temperature_spans(store: Store) -> pl.DataFrame:
    """`area, year, source, forecast, filled, days, first, last`. Empty without temperatures."""
    return store.query(with_days("tables/temperature_spans"))


def summary(store: Store, t: Translator) -> list[Text]:
    """How far each source goes, its forecast, and the gaps that are filled."""
    held = temperature_spans(store).group_by("source", kind=_KIND)
    rows = held.agg(pl.min("first"), pl.max("last"), pl.col("area").n_unique())
    return [
        say(
            f"temperature_data.held.{kind}",
            source=source_name(source),
            first=t.date(first),
            last=t.date(last),
            count=areas,
        )
        for source, kind, first, last, areas in rows.sort("source", "first", "kind").rows()
    ]


@dataclass(frozen=True)
class StoredTemperatures:
    """The days of some areas and calendar years. None named means all."""

    store: Store
    areas: tuple[str, ...] = ()
    years: tuple[int, ...] = ()

    def count(self) -> int:
        return int(self._spans()["days"].sum())

    def caption(self, t: Translator) -> Caption:
        held, title = self._spans(), t("temperature_data.title")
        areas = t.join(some_areas(self.areas)) if self.areas else t("temperature_data.all_areas")
        kinds = set(held.select(_KIND).to_series()) - {"observed"}
        included = [t(f"temperature_data.with_{kind}") for kind in sorted(kinds)]
        last_day = (
            temperature_spans(self.store).filter(~pl.col("forecast")).select(pl.max("last")).item()
        )
        return Caption(
            t("caption.simulated", title=title) if self.store.simulated else title,
            f"{areas} · {format_numbers(held['year'].unique())}",
            " ".join([temperature_credit(t, held["source"]), *included]),
            self.store.simulated,
            edition=edition(t, last_day, stored_on(self.store, TEMPERATURE)),
        )

    def rows(self, t: Translator, first: int = 0, count: int = 2**40) -> pl.DataFrame:
        """The latest first. `import` reads these columns back."""
        chosen = {"areas": list(self.areas), "years": list(self.years)}
        query = with_days("tables/temperatures")
        rows = self.store.query(query, first=first, count=count, **chosen)
        names = {area: t(area_name(area)) for area in rows["region"].unique()}
        return rows.select(
            "region",
            pl.col("region").replace(names).alias("region_name"),
            pl.exclude("region", "filled"),
            simulated=pl.lit(self.store.simulated),
            filled="filled",
        )

    def pieces(self, t: Translator) -> Pieces:
        """The same as `rows`, some at a time."""
        starts = range(0, self.count(), PIECE_ROWS)
        return Pieces(self.count(), lambda: (self.rows(t, first, PIECE_ROWS) for first in starts))

    def in_words(self, t: Translator, rows: pl.DataFrame) -> pl.DataFrame:
        """Rows with their source and status spelled out, for reading."""
        status = {
            kind: t(f"temperature_data.{kind}") for kind in ("observed", "forecast", "filled")
        }
        if self.store.simulated:
            status = {kind: f"{t('status.simulated')}, {word}" for kind, word in status.items()}
            status["observed"] = t("status.simulated")
        return rows.with_columns(
            pl.col("source").replace({name: t(source_name(name)) for name in set(rows["source"])}),
            status=_KIND.replace_strict(status),
        ).drop("forecast", "simulated", "filled")

    def _spans(self) -> pl.DataFrame:
        chosen = {"area": self.areas, "year": self.years}
        wanted = [pl.col(name).is_in(values) for name, values in chosen.items() if values]
        return temperature_spans(self.store).filter(True, *wanted)
