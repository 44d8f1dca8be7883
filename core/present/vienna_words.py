"""The words for the Vienna method on a user's own files."""

import polars as pl

from ..base.i18n import Translator
from ..domain.baselines import Method
from ..domain.periods import format_numbers
from .baseline_words import settings
from .captions import Caption
from .edition import edition


def own_files_caption(
    t: Translator, names: list[str], deaths: pl.DataFrame, rows: pl.DataFrame
) -> Caption:
    """For the `rows` worked out from the daily `deaths` in the files of these `names`."""
    return Caption(
        t("excess.title_deaths"),
        f"{format_numbers(rows['year'].unique())} · {settings(t, Method('vienna'), rows)}",
        t("caption.source", sources=names),
        simulated=False,
        edition=edition(t, deaths.select(pl.max("date")).item()),
    )
