"""Running a named query on a selection's deaths and population."""

from collections.abc import Mapping

import polars as pl
import polars.selectors as cs

from ..domain.ages import Band, joined, standard_weight, within
from ..store import Store
from ..store.queries import sql
from .age_groups import Groups
from .resolution import ResolvedSelection

_ALL_AGES = -1  # the `band` of the rows for all ages together


def band_counts(store: Store, resolved: ResolvedSelection, groups: Groups = ()) -> pl.DataFrame:
    """`place, band, year, week, deaths, population, flags`. A missing week has no row."""
    return query_counts(store, resolved, groups, "selection/band_counts", {})


def query_counts(
    store: Store,
    resolved: ResolvedSelection,
    groups: Groups,
    name: str,
    steps: Mapping[str, str],
    /,
    **values: object,
) -> pl.DataFrame:
    """Run a named query, after the `steps` that it reads (by alias, the query's name).

    All of them can read `counts`: the selection by week and age group, whose first age is `band`.
    Without `groups`, the selected ages are summed.
    """
    texts = {"stored_cells": _stored_cells(resolved, by_band=bool(groups))}
    wanted = groups or resolved.selection.ages
    if wanted and _needs_joining(resolved, groups):
        texts["cells"] = sql("selection/joined_bands")
        values |= _members(resolved, wanted)
    else:
        texts["cells"] = "from stored_cells"

    if groups:
        texts["counts"] = sql("selection/summed_bands") if resolved.summed else "from cells"
    else:
        texts["counts"] = sql("selection/crude") if resolved.summed or wanted else "from cells"
    for alias, step in steps.items():
        texts.pop(alias, None)  # a step that replaces `counts` must come after those that it reads
        texts[alias] = sql(step)
    named = ", ".join(f"{alias} as ({text})" for alias, text in texts.items())
    rows = store.query(
        f"with {named} from ({sql(name)})",
        sex=resolved.selection.sex,
        regions_summed=len(resolved.regions) if resolved.summed else 1,
        width=sum(span.width for span in resolved.ages),
        weight=sum(map(standard_weight, resolved.ages)),
        **values,
    )
    # NaN stands for a missing population in SQL, and a division by zero is infinite there.
    return rows.with_columns(pl.when(cs.float().is_finite()).then(cs.float()))


def _stored_cells(resolved: ResolvedSelection, *, by_band: bool) -> str:
    places = ", ".join(str(region.place) for region in resolved.regions)
    ages = f"band = {_ALL_AGES}"
    if by_band or resolved.selection.ages:
        spans = (f"band >= {start} and band + width - 1 <= {end}" for start, end in resolved.ages)
        ages = " or ".join(spans)
    return f"from weekly where sex = $sex and place in ({places}) and ({ages})"


def _needs_joining(resolved: ResolvedSelection, groups: Groups) -> bool:
    """Whether the stored bands cannot be taken as they are."""
    return (groups or joined(resolved.bands)) != resolved.bands


def _members(resolved: ResolvedSelection, groups: Groups) -> dict[str, object]:
    """Each group's bands in each region: the widest stored, which have the most weeks."""
    members: list[tuple[int, Band, Band]] = [
        (region.place, band, group)
        for region, series in zip(resolved.regions, resolved.series, strict=True)
        for group in groups
        for band in joined(within(series.bands, [group]))
    ]
    return {
        "member_places": [place for place, _, _ in members],
        "member_starts": [band.age_from for _, band, _ in members],
        "member_widths": [band.width for _, band, _ in members],
        "group_starts": [group.age_from for _, _, group in members],
        "group_widths": [group.width for _, _, group in members],
    }
