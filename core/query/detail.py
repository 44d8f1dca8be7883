"""A selection by sex or age beside its totals, which can reach further."""

from dataclasses import replace

from ..base.errors import BadRequest, NoData
from ..domain.ages import joined
from ..domain.selection import Selection
from ..store import Store
from .resolution import resolve


def detailed_and_total(
    store: Store, selection: Selection, *, by_age: bool
) -> tuple[Selection, Selection] | None:
    """The selection, and its regions' totals; None if it is one, or reaches as far.

    For a figure that is computed `by_age`, the oldest band stands for all of them.
    """
    try:
        if by_age and not selection.ages:
            selection = replace(selection, ages=joined(resolve(store, selection).bands)[-1:])
        if selection.sex == "T" and not selection.ages:
            return None
        regions = tuple(region.code for region in resolve(store, selection).regions)
        total = replace(selection, regions=regions, sex="T", ages=())
        last = resolve(store, total).last
        if all(one.last_of_every_band >= last for one in resolve(store, selection).series):
            return None
    except (NoData, BadRequest):  # whoever asks for the figures themselves will be told why
        return None
    return selection, total
