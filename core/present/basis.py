"""What a table's figures rest on, in words: the credit, some notes, and any warnings."""

from ..base.i18n import Text, Translator, say
from ..domain.periods import format_numbers
from ..domain.source_names import source_name
from ..findings.basis import Basis, Credit, EarlyOpenAge, PopulationGap
from ..findings.totals_only import TotalsBeyond
from ..query.resolution import ResolvedSelection

_MOST_NAMED = 4
"""More regions than this are counted instead of named."""
_MOST_PARTIAL_NAMED = 2
"""Regions that end apart each have a partial period of their own, which are too many to name."""


def credit_line(t: Translator, credit: Credit) -> str:
    """The sources, the population, and which kinds of unsettled figures are shown."""
    # That figures are simulated is said in the title, where it cannot be missed.
    unsettled = [t(f"caption.{name}") for name in credit.statuses if name != "simulated"]
    sentences = [
        say("caption.source", sources=list(map(source_name, credit.sources))),
        *population_notes(credit),
        *([say("caption.includes", kinds=unsettled)] if unsettled else []),
        *period_notes(credit),
    ]
    return " ".join(map(t, sentences))


def population_notes(credit: Credit) -> list[Text]:
    """Whose population the rows use and its last date, if they use any."""
    if credit.population is None:
        return []
    sources, earliest, latest = credit.population
    key = "basis.population" if earliest == latest else "basis.populations"
    return [say(key, sources=list(map(source_name, sources)), first=earliest, last=latest)]


def period_notes(credit: Credit) -> list[Text]:
    """How a table's periods were made from weeks, and which of them are partial."""
    if (periods := credit.periods) is None:
        return []
    notes = []
    if periods.from_last_week:
        notes.append(say("period.last_week"))
    elif periods.splits_weeks:
        notes.append(say("period.shared_out"))
    if periods.partial:
        key = (
            "period.partial"
            if len(periods.partial) <= _MOST_PARTIAL_NAMED
            else "period.partial_many"
        )
        notes.append(say(key, days=periods.partial))
    return notes


def totals_only_note(beyond: TotalsBeyond) -> Text:
    """Why figures by sex or age end before the totals."""
    key = "totals_only.estimated" if beyond.estimated else "totals_only.counted"
    return say(key, week=beyond.last_detailed, last=beyond.last_total)


def basis_warnings(basis: Basis) -> list[Text]:
    """What a reader must know of the population and the age groups before quoting the figures."""
    resolved, warnings = basis.resolved, []
    if stale := basis.stale_population:
        warnings.append(_population_warning("basis.stale", resolved, stale))
    for missing in basis.missing_populations:
        if missing.last_date is None:
            key = "basis.no_population"
        elif missing.years[-1] <= missing.last_date.year:  # so it is the early years that lack one
            key = "basis.dropped_early"
        else:
            key = "basis.dropped"
        warnings.append(_population_warning(key, resolved, missing))
    if basis.mixes_age_groups:
        warnings.append(say("basis.mixed_groups"))
    if basis.early_open_age:
        warnings.append(_open_age_warning(resolved, basis.early_open_age))
    return warnings


def incomplete_warning(resolved: ResolvedSelection, codes: list[str]) -> Text | None:
    """That these regions' excess takes in weeks whose deaths are still being registered."""
    return say("basis.incomplete", regions=_region_names(resolved, codes)) if codes else None


def _population_warning(key: str, resolved: ResolvedSelection, gap: PopulationGap) -> Text:
    regions, years = _region_names(resolved, gap.regions), format_numbers(gap.years)
    return say(key, regions=regions, years=years, last=gap.last_date)


def _open_age_warning(resolved: ResolvedSelection, early: EarlyOpenAge) -> Text:
    ages = [f"{age}+" for age in early.ages]
    if early.in_every_row:
        return say("basis.open_age", ages=ages)
    where = _region_names(resolved, early.regions)
    if early.years:
        where = say("basis.in_years", regions=where, years=format_numbers(early.years))
    return say("basis.mixed_open_ages", ages=ages, where=where)


def _region_names(resolved: ResolvedSelection, codes: list[str]) -> Text:
    if not codes or set(codes) >= resolved.names.keys():
        return resolved.name
    if len(codes) > _MOST_NAMED:
        return say("selection.regions", count=len(codes))
    return say("selection.listed", names=[resolved.names.get(code, code) for code in codes])
