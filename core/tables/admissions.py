"""The stored hospital admissions, as a table to read and download, and in a sentence."""

import polars as pl

from ..base.i18n import Text, Translator, say
from ..domain.admissions import OF_TESTS, PATHOGENS, RESPIRATORY
from ..domain.source_names import source_name
from ..domain.weeks import Week, week_number
from ..findings.editions import stored_on
from ..present.admissions import admissions_caption
from ..present.captions import Caption
from ..present.edition import edition
from ..query.admissions import stored_admissions
from ..store import Store


def admission_rows(store: Store) -> pl.DataFrame:
    """The latest first. The newest week of each indicator is `short`, since it is still filling."""
    rows = stored_admissions(store).sort("year", "week", descending=True, maintain_order=True)
    return rows.select(
        *("year", "week", "indicator"),
        pl.col("pathogen").replace("", None),
        *("ages", "value", "source"),
        short=week_number() == week_number().max().over("indicator"),
        simulated=pl.lit(store.simulated),
    )


def admissions_in_words(t: Translator, rows: pl.DataFrame) -> pl.DataFrame:
    """`admission_rows` with their codes spelled out, for reading."""
    indicators = {name: t(f"admissions.indicator.{name}") for name in ("rate", *OF_TESTS)}
    marks = (
        pl.when("short").then(pl.lit(t("admissions.short"))),
        pl.when("simulated").then(pl.lit(t("status.simulated"))),
    )
    return rows.with_columns(
        pl.col("indicator").replace(indicators),
        pl.col("pathogen").replace({name: t(f"admissions.pathogen.{name}") for name in PATHOGENS}),
        pl.col("ages").replace("all", t("filter.all_ages")),
        status=pl.concat_str(marks, separator=", ", ignore_nulls=True),
    ).drop("source", "short", "simulated")


def stored_caption(t: Translator, store: Store, title: str) -> Caption:
    """The caption of any of a store's admissions, of which there must be some."""
    rows = stored_admissions(store)
    last_day = Week(rows["year"][-1], rows["week"][-1]).sunday
    dated = edition(t, last_day, stored_on(store, RESPIRATORY))
    return admissions_caption(t, title, rows["source"], dated, simulated=store.simulated)


def admissions_summary(store: Store) -> list[Text]:
    """How far they go, if any are stored."""
    rows = stored_admissions(store)
    if rows.is_empty():
        return []
    first, last = (Week(rows["year"][end], rows["week"][end]) for end in (0, -1))
    return [say("admissions.held", source=source_name(rows["source"][-1]), first=first, last=last)]
