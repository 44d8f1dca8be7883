"""Hospital admissions in words. They never name a cause of the deaths."""

from collections.abc import Iterable

from ..base.i18n import Translator, say
from ..findings.admissions import AdmissionsBeside, in_season
from ..findings.basis import Credit
from .basis import credit_line
from .captions import Caption
from .periods import week_name


def admissions_sentence(t: Translator, found: AdmissionsBeside) -> str:
    """Whether they are rising, how they compare with earlier years, and what is found most."""
    when, rate = week_name(t, found.last), found.rows["value"][-1]
    clauses = [t(f"admissions.trend.{found.trend or 'unknown'}", when=when, rate=rate)]
    if found.against_earlier:
        season = "winters" if in_season(found.last) else "years"
        earlier = t(f"admissions.earlier_{season}", count=found.earlier_years)
        clauses.append(t(f"admissions.against.{found.against_earlier}", earlier=earlier))
    words = ", ".join(clauses)
    if found.most_found:
        names = [say(f"admissions.pathogen.{name}") for name in found.most_found]
        share = max(found.most_found.values())
        words = t("admissions.found", text=words, names=names, share=share, count=len(names))
    is_simulated = found.rows["source"][-1] == "simulation"
    marks = [t("admissions.short_week")] * found.rows["short"][-1] + [
        t("status.simulated")
    ] * is_simulated
    return f"{t('situation.marked', text=words, marks='; '.join(marks)) if marks else words}."


def admissions_caption(
    t: Translator, title: str, sources: Iterable[str], edition: str, *, simulated: bool
) -> Caption:
    credit = credit_line(t, Credit(sorted(set(sources))))
    return Caption(
        t("caption.simulated", title=title) if simulated else title,
        t("admissions.national"),
        f"{t('admissions.unit_note')} {credit}",
        simulated,
        edition=edition,
    )
