"""A plain table's ages, where the other bands show what a label means. Each guess is noted."""

import re
from itertools import pairwise

import polars as pl

from ...base.errors import BadRequest
from ...base.i18n import Text, say
from ...domain.ages import ALL_AGES, OPEN, UNKNOWN_AGE, Band, format_ages, merged
from ...domain.batch import distinct
from ..parsing.faults import some
from ..parsing.labels import age_columns, ages, is_above, parse_age
from ..parsing.table import Table
from ..parsing.text import quoted

Bands = dict[str, Band]
"""By label."""


def fitted_ages(table: Table, column: str | None, *, as_written: bool) -> list[pl.Series | pl.Expr]:
    """Each row's `age_from` and `age_to`."""
    if column is None:
        return ages(table, None)
    written = dict(zip(table.labels(column), table.meanings(column, parse_age), strict=True))
    bands = {label: band for label, band in written.items() if band not in (ALL_AGES, UNKNOWN_AGE)}
    if bands and not as_written:
        for fit in (_from_first_ages, _without_shared_ends, _above):
            if guesses := fit(bands):
                bands |= guesses
                table.notes.append(_note(guesses))
    if bands and "dataset" not in table.columns:
        last = max(bands.values(), key=lambda band: band.age_to)
        if 100 <= last.age_to < OPEN:
            opened = Band(last.age_from, OPEN)
            table.notes.append(say("file.note.opened", last=str(last), band=str(opened)))
            ends = [label for label, band in bands.items() if band.age_to == last.age_to]
            bands |= {label: Band(bands[label].age_from, OPEN) for label in ends}
    return age_columns(table, column, list((written | bands).values()))


def note_partial_ages(rows: pl.DataFrame, table: Table) -> None:
    spans = merged({*map(Band._make, distinct(rows, "age_from", "age_to").rows())} - {UNKNOWN_AGE})
    if spans and spans != (ALL_AGES,):
        table.notes.append(say("file.note.partial_ages", ages=format_ages(spans)))


def _from_first_ages(bands: Bands) -> Bands:
    """0, 5, 10 and so on are the first ages of bands, not one age in five."""
    *closed, last = ordered = sorted(set(bands.values()))
    firsts = [band.age_from for band in ordered]
    singles = all(band.width == 1 for band in closed) and last.age_to in (last.age_from, OPEN)
    if not singles or len(firsts) < 3 or firsts[0] or any(age % 5 for age in firsts if age != 1):
        return {}
    if len(set(firsts)) < len(firsts):
        return {}
    ends = {age: following - 1 for age, following in pairwise([*firsts, OPEN + 1])}
    return {label: Band(band.age_from, ends[band.age_from]) for label, band in bands.items()}


def _without_shared_ends(bands: Bands) -> Bands:
    """In 0-65, 65-80 and 80+, each band stops short of the next one's first age."""
    ranges = {n: band for n, band in bands.items() if len(re.findall(r"\d+", n)) == 2}
    firsts = {band.age_from for band in bands.values()}
    starts = {band.age_from for band in bands.values() if band.width > 1}
    followed = [label for label, band in ranges.items() if band.age_to + 1 in firsts]
    sharing = {
        label: Band(band.age_from, band.age_to - 1)
        for label, band in ranges.items()
        if band.width > 1 and band.age_to in starts and label not in followed
    }
    if sharing and followed:
        label, band = next(iter(sharing.items()))
        raise BadRequest("file.shared_age", text=quoted(label), age=band.age_to + 1)
    return sharing


def _above(bands: Bands) -> Bands:
    """`>74` is 75+, but `>90` after 85-89 is 90+."""
    ends = {band.age_to for band in bands.values()}
    return {
        label: Band(band.age_from - 1, OPEN)
        if band.age_from - 2 in ends and band.age_from - 1 not in ends
        else band
        for label, band in bands.items()
        if is_above(label)
    }


def _note(guesses: Bands) -> Text:
    return say("file.note.ages", ages=some(f"{label} → {band}" for label, band in guesses.items()))
