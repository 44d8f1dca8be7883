"""The words that travel with a chart or a table: what it is, of whom, and from where."""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import polars as pl

from ..base.i18n import Text, Translator, say
from ..domain.ages import format_ages
from ..domain.baselines import BASELINES
from ..domain.columns import as_text, weeks_in_column
from ..domain.periods import format_numbers
from ..domain.quality import statuses
from ..domain.selection import Selection
from ..domain.spans import Span
from ..indicators.period_rows import by_period
from ..query.resolution import resolve
from ..store import Store
from . import basis
from .edition import dataset_stored_on, edition
from .totals_only import why_earlier


@dataclass(frozen=True)
class Caption:
    title: str
    selection: str
    source: str
    """The credit, and which kinds of unsettled figures are shown."""
    simulated: bool
    warnings: tuple[str, ...] = ()
    """What a reader must know before quoting the figures."""
    edition: str = edition(Translator())
    """The program's version and the data's date. Only downloads show it."""

    @property
    def lines(self) -> tuple[str, ...]:
        return self.title, self.selection, *self.warnings, self.source, self.edition

    def per(self, t: Translator, per: str | None) -> "Caption":
        """Say so if the figures are by month, quarter or year."""
        if per is None:
            return self
        return replace(self, selection=f"{t(f'period.each.{per}')} · {self.selection}")

    def warning_of(self, t: Translator, warning: Text | None) -> "Caption":
        return replace(self, warnings=(*self.warnings, t(warning))) if warning else self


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
        t("status.partial") if by_period(rows) and rows["partial"].all() else "",
    ]
    ends_blank = "value" in rows.columns and rows["value"].tail(1).has_nulls()
    earlier = why_earlier(store, selection, by_age=ends_blank)
    source = credit(t, resolved.dataset.sources, rows)
    return Caption(
        t("caption.simulated", title=title) if store.simulated else title,
        " · ".join(filter(None, parts)),
        f"{source} {t(earlier)}" if earlier else source,
        store.simulated,
        tuple(map(t, basis.warnings(store, resolved, rows))),
        edition(t, resolved.last.sunday, dataset_stored_on(store, resolved.dataset)),
    )


def credit(t: Translator, sources: Iterable[str], rows: pl.DataFrame) -> str:
    line = t("caption.source", sources=[source_name(t, source) for source in sources])
    unsettled = [t(f"caption.{name}") for name in statuses(rows) if name != "simulated"]
    notes = [basis.population_note(rows), unsettled and say("caption.includes", kinds=unsettled)]
    notes += basis.period_notes(rows)
    return " ".join([line, *(t(note) for note in notes if note)])


def source_name(t: Translator, source: str) -> str:
    return t(basis.source_name(source))


def span(t: Translator, rows: pl.DataFrame) -> str:
    """The years of the rows, and their weeks if those are only part of each year; or their days."""
    if by_period(rows):
        return t(Span(*rows.select(pl.min("start"), pl.max("end")).row(0)).label)
    years, weeks = (format_numbers(rows[name].unique()) for name in ("year", "week"))
    whole = weeks in ("1-52", "1-53")
    return years if whole else f"{years}, {t('selection.weeks', weeks=weeks)}"


def status_label(t: Translator, rows: pl.DataFrame) -> pl.Expr:
    """Each row's status in words."""
    marks = (["partial"] if by_period(rows) else []) + statuses(rows)
    present = [pl.when(name).then(pl.lit(t(f"status.{name}"))) for name in marks]
    if not present:
        return pl.lit(t("status.final"))
    return pl.concat_str(present, separator=", ", ignore_nulls=True).replace("", t("status.final"))


def baseline_label(t: Translator, rows: pl.DataFrame) -> pl.Expr:
    """Each row's baseline with its reference years, or null in a table that has none."""
    if "reference" not in rows.columns or "baseline" not in rows.columns:
        return pl.lit(None, pl.String)
    labels = {name: t(baseline.label) for name, baseline in BASELINES.items()}
    return pl.format("{}, {}", pl.col("baseline").replace(labels), as_text(rows["reference"]))


def with_names(
    t: Translator, store: Store, selection: Selection, rows: pl.DataFrame
) -> pl.DataFrame:
    """Add `region_name` after `region`."""
    names = {code: t(name) for code, name in resolve(store, selection).names.items()}
    name = rows["region"].cast(pl.String).replace(names).alias("region_name")
    return rows.clone().insert_column(rows.get_column_index("region") + 1, name)


def week_labels(t: Translator, column: pl.Series) -> pl.Series:
    """A `WEEK` column in the reader's language."""
    return pl.Series(column.name, [t(week.label) for week in weeks_in_column(column)], pl.String)
