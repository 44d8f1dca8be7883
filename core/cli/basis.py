"""Saying what a table's figures rest on: on standard error, and in its file."""

from dataclasses import replace

import polars as pl

from ..base.i18n import Text, Translator, say
from ..domain.baselines import Method
from ..domain.selection import Selection
from ..present import basis
from ..present.baseline_words import settings
from ..present.captions import Caption, caption_for
from ..query.resolution import resolve
from ..store import Store
from .output import tell


def tell_lacking(rows: pl.DataFrame, value: str) -> None:
    if note := basis.lacking_periods(rows, value):
        tell(note)


def tell_basis(store: Store, selection: Selection, rows: pl.DataFrame) -> None:
    if baseline := _baseline(rows):
        tell(say("basis.baseline", settings=baseline))
    if note := basis.population_note(rows):
        tell(note)
    for remark in basis.period_notes(rows):
        tell(remark)
    if "unreliable" in rows.columns and rows["unreliable"].any():
        tell(say("caption.includes", kinds=[say("caption.unreliable")]))
    for warning in basis.warnings(store, resolve(store, selection), rows):
        tell(warning)


def file_caption(
    store: Store, selection: Selection, title: str, rows: pl.DataFrame, *warnings: Text | None
) -> Caption:
    """The caption of a selection's rows in an `--output` file."""
    t = Translator()
    caption = caption_for(t, store, selection, title, rows, _baseline(rows))
    return replace(caption, warnings=(*caption.warnings, *(t(one) for one in warnings if one)))


def _baseline(rows: pl.DataFrame) -> str:
    if not {"baseline", "reference"} <= set(rows.columns) or not rows["reference"].count():
        return ""
    return settings(Translator(), Method(rows["baseline"].drop_nulls()[0]), rows)
