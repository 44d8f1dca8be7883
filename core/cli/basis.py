"""Saying what a table's figures rest on: on standard error, and in its file."""

from dataclasses import replace

import polars as pl

from ..base.i18n import Text, Translator, say
from ..domain.baselines import Method
from ..domain.columns import references_used
from ..domain.selection import Selection
from ..findings.basis import basis_of
from ..findings.headlines import lacking_periods
from ..present.baselines import baseline_settings
from ..present.basis import basis_warnings, period_notes, population_notes
from ..present.captions import Caption, caption_for
from ..present.periods import lacking_note
from ..store import Store
from .output import tell


def tell_lacking(rows: pl.DataFrame, value: str) -> None:
    if lacking := lacking_periods(rows, value):
        tell(lacking_note(lacking))


def tell_basis(store: Store, selection: Selection, rows: pl.DataFrame) -> None:
    basis = basis_of(store, selection, rows)
    if baseline := _baseline(rows):
        tell(say("basis.baseline", settings=baseline))
    for note in (*population_notes(basis.credit), *period_notes(basis.credit)):
        tell(note)
    if "unreliable" in basis.credit.statuses:
        tell(say("caption.includes", kinds=[say("caption.unreliable")]))
    for warning in basis_warnings(basis):
        tell(warning)


def file_caption(
    store: Store, selection: Selection, title: str, rows: pl.DataFrame, *warnings: Text | None
) -> Caption:
    """The caption of a selection's rows in an `--output` file."""
    t = Translator()
    caption = caption_for(t, basis_of(store, selection, rows), title, _baseline(rows))
    return replace(caption, warnings=(*caption.warnings, *(t(one) for one in warnings if one)))


def _baseline(rows: pl.DataFrame) -> str:
    """The rows' baseline in words, or nothing if they have none."""
    if not {"baseline", "reference"} <= set(rows.columns) or not rows["reference"].count():
        return ""
    method = Method(rows["baseline"].drop_nulls()[0])
    return baseline_settings(Translator(), method, references_used(rows))
