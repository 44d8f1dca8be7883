"""Saying on standard error what a table's figures rest on."""

import polars as pl

from ..base.i18n import Translator, say
from ..baselines import Method
from ..domain.selection import Selection
from ..present import basis
from ..present.baseline_words import settings
from ..query.resolution import resolve
from ..store import Store
from .output import tell


def tell_lacking(rows: pl.DataFrame, value: str) -> None:
    if note := basis.lacking_periods(rows, value):
        tell(note)


def tell_basis(store: Store, selection: Selection, rows: pl.DataFrame) -> None:
    if "baseline" in rows.columns and rows["reference"].count():
        tell(
            say(
                "basis.baseline", settings=settings(Translator(), Method(rows["baseline"][0]), rows)
            )
        )
    if note := basis.population_note(rows):
        tell(note)
    for remark in basis.period_notes(rows):
        tell(remark)
    if "unreliable" in rows.columns and rows["unreliable"].any():
        tell(say("caption.includes", kinds=[say("caption.unreliable")]))
    for warning in basis.warnings(store, resolve(store, selection), rows):
        tell(warning)
