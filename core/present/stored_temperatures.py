"""The stored temperatures, as a table to read and download, and in a few sentences."""

from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from ..base.i18n import Text, Translator, catalogue, say
from ..base.table_files import PIECE_ROWS, Pieces
from ..domain.periods import format_numbers
from ..domain.temperature_areas import TEMPERATURE, area_name, some_areas
from ..store import Store, cached
from ..store.queries import sql
from .basis import source_name
from .captions import Caption
from .edition import edition, stored_on


@cached
def spans(store: Store) -> pl.DataFrame:
    """`area, year, source, forecast, days, first, last`. Empty in a store without temperatures."""
    return store.query(sql("tables/temperature_spans"))


def summary(store: Store, t: Translator) -> list[Text]:
    """How far each source goes, and its forecast."""
    held = spans(store).group_by("source", "forecast")
    rows = held.agg(pl.min("first"), pl.max("last"), pl.col("area").n_unique())
    return [
        say(
            "temperature_data.held_forecast" if forecast else "temperature_data.held",
            source=source_name(source),
            first=t.date(first),
            last=t.date(last),
            count=areas,
        )
        for source, forecast, first, last, areas in rows.sort("source", "forecast").rows()
    ]


def temperature_credit(t: Translator, sources: Iterable[str]) -> str:
    """The sources, and the licence of those that have one."""
    names = sorted(set(sources))
    return " ".join(
        [t("caption.source", sources=list(map(source_name, names))), *map(t, _licences(names))]
    )


def credits(rows: pl.DataFrame) -> list[Text]:
    """Whose temperatures a model's rows rest on, by their `temperature_source`."""
    sums = rows["temperature_source"].drop_nulls().unique()
    names = sorted({name for sources in sums for name in sources.split("+")})
    line = say("temperature_data.credit", sources=list(map(source_name, names)))
    return [line, *_licences(names)] if names else []


def _licences(sources: Iterable[str]) -> list[Text]:
    keys = (f"temperature_data.licence.{name}" for name in sources)
    return [say(key) for key in keys if key in catalogue()]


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
        forecast = [t("temperature_data.with_forecast")] if held["forecast"].any() else []
        last_day = spans(self.store).filter(~pl.col("forecast")).select(pl.max("last")).item()
        return Caption(
            t("caption.simulated", title=title) if self.store.simulated else title,
            f"{areas} · {format_numbers(held['year'].unique())}",
            " ".join([temperature_credit(t, held["source"]), *forecast]),
            self.store.simulated,
            edition=edition(t, last_day, stored_on(self.store, TEMPERATURE)),
        )

    def rows(self, t: Translator, first: int = 0, count: int = 2**40) -> pl.DataFrame:
        """The latest first. `import` reads these columns back."""
        chosen = {"areas": list(self.areas), "years": list(self.years)}
        rows = self.store.query(sql("tables/temperatures"), first=first, count=count, **chosen)
        names = {area: t(area_name(area)) for area in rows["region"].unique()}
        return rows.select(
            "region",
            pl.col("region").replace(names).alias("region_name"),
            pl.exclude("region"),
            simulated=pl.lit(self.store.simulated),
        )

    def pieces(self, t: Translator) -> Pieces:
        """The same as `rows`, some at a time."""
        starts = range(0, self.count(), PIECE_ROWS)
        return Pieces(self.count(), lambda: (self.rows(t, first, PIECE_ROWS) for first in starts))

    def in_words(self, t: Translator, rows: pl.DataFrame) -> pl.DataFrame:
        """Rows with their source and status spelled out, for reading."""
        ahead = t("temperature_data.forecast")
        status = {True: ahead, False: t("temperature_data.observed")}
        if self.store.simulated:
            status = {True: f"{t('status.simulated')}, {ahead}", False: t("status.simulated")}
        return rows.with_columns(
            pl.col("source").replace({name: t(source_name(name)) for name in set(rows["source"])}),
            status=pl.col("forecast").replace_strict(status),
        ).drop("forecast", "simulated")

    def _spans(self) -> pl.DataFrame:
        chosen = {"area": self.areas, "year": self.years}
        wanted = [pl.col(name).is_in(values) for name, values in chosen.items() if values]
        return spans(self.store).filter(True, *wanted)
