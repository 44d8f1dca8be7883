"""What the grades of the weeks that were searched for episodes rest on."""

import polars as pl

from ..alerts.watch import Watch
from ..baselines.comparison import compare_allowing_gaps
from ..baselines.loading import baseline_provenance
from ..baselines.tables import weekly_table
from ..domain.baselines import DEFAULT_METHOD
from ..domain.quality import statuses
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..store import Store
from .basis import Basis, basis_of


def last_baseline(store: Store, selection: Selection, last: Week) -> pl.DataFrame:
    """The baseline of the year's weeks up to `last`, on which the latest grades rest.

    It has no expected deaths where only some of the selection's parts could be judged.
    """
    weeks = compare_allowing_gaps(store, selection, [last.year], DEFAULT_METHOD)[: last.week]
    return weekly_table(
        weeks, DEFAULT_METHOD, baseline_provenance(store, selection, DEFAULT_METHOD)
    )


def episodes_basis(store: Store, selection: Selection, watch: Watch) -> Basis:
    """The episodes' own status, with the population behind the last year's baseline."""
    basis = basis_of(store, selection, last_baseline(store, selection, watch.weeks[-1]))
    return basis.with_statuses(statuses(watch.episodes))
