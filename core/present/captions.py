"""The words that travel with a chart or a table: what it is, of whom, and from where."""

from collections.abc import Iterable
from dataclasses import dataclass

import polars as pl

from ..base.i18n import Translator, catalogue
from ..domain.ages import format_ages
from ..domain.periods import format_numbers
from ..domain.quality import statuses
from ..domain.selection import Selection
from ..query.resolution import resolve
from ..store import Store


@dataclass(frozen=True)
class Caption:
    title: str
    selection: str
    source: str
    """The credit, and which kinds of unsettled figures are shown."""
    simulated: bool

    @property
    def lines(self) -> tuple[str, str, str]:
        return self.title, self.selection, self.source


def caption_for(
    t: Translator,
    store: Store,
    selection: Selection,
    title: str,
    rows: pl.DataFrame,
    *details: str,
    with_ages: bool = True,
) -> Caption:
    """Describe the rows of a selection. `details` follow its regions, sex and ages."""
    resolved = resolve(store, selection)
    ages = format_ages(selection.ages).replace(",", ", ")
    parts = [
        t(resolved.name),
        t(f"sex.{selection.sex}_of"),
        t("selection.ages" if ages else "selection.all_ages", ages=ages) if with_ages else "",
        *details,
    ]
    return Caption(
        t("caption.simulated", title=title) if store.simulated else title,
        " · ".join(filter(None, parts)),
        credit(t, resolved.dataset.sources, rows),
        store.simulated,
    )


def credit(t: Translator, sources: Iterable[str], rows: pl.DataFrame) -> str:
    line = t("caption.source", sources=[source_name(t, source) for source in sources])
    unsettled = [t(f"caption.{name}") for name in statuses(rows) if name != "simulated"]
    return f"{line} {t('caption.includes', kinds=unsettled)}" if unsettled else line


def source_name(t: Translator, source: str) -> str:
    return t(f"source.{source}") if f"source.{source}" in catalogue() else source


def span(t: Translator, rows: pl.DataFrame) -> str:
    """The years of the rows, and their weeks if those are only part of each year."""
    years, weeks = (format_numbers(rows[name].unique()) for name in ("year", "week"))
    whole = weeks in ("1-52", "1-53")
    return years if whole else f"{years}, {t('selection.weeks', weeks=weeks)}"


def status_label(t: Translator, rows: pl.DataFrame) -> pl.Expr:
    """Each row's status in words."""
    present = [pl.when(name).then(pl.lit(t(f"status.{name}"))) for name in statuses(rows)]
    if not present:
        return pl.lit(t("status.final"))
    return pl.concat_str(present, separator=", ", ignore_nulls=True).replace("", t("status.final"))


def with_names(
    t: Translator, store: Store, selection: Selection, rows: pl.DataFrame
) -> pl.DataFrame:
    """Add `region_name` after `region`."""
    names = {code: t(name) for code, name in resolve(store, selection).names.items()}
    name = rows["region"].cast(pl.String).replace(names).alias("region_name")
    return rows.clone().insert_column(rows.get_column_index("region") + 1, name)
