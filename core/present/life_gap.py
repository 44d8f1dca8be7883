"""Life expectancy against the expected, in words."""

from collections import defaultdict
from collections.abc import Sequence

from ..base.i18n import Text, Translator, say
from ..domain.columns import Row
from ..domain.weeks import Week
from ..indicators import Metric
from .answers import rounded, status_in_words
from .periods import day_name


def gap_metric() -> Metric:
    """The gap as an indicator, for a map or a ranking."""
    label, unit, meaning = (say(f"life_gap.{part}") for part in ("label", "unit", "meaning"))
    return Metric("life-gap", label, unit, meaning, "+n2", neutral=0, higher_is="better")


def gap_answer(t: Translator, who: str, row: Row) -> str:
    """One place's life expectancy and its gap. One within its interval is said to be so."""
    side = "same" if round(row["gap"], 1) == 0 else "more" if row["gap"] > 0 else "less"
    gap = t(f"life_gap.{side}", years=abs(row["gap"]))
    if side != "same" and not _is_clear(row):
        gap = t("life_gap.within", gap=gap)
    notes = "; ".join([t("life_gap.interval", **row), status_in_words(t, row)])
    return t(
        "life_gap.answer", who=who, **_subject(t, row), value=row["value"], gap=gap, notes=notes
    )


def years_lost_sentence(t: Translator, row: Row, by_age: Sequence[Row]) -> str:
    """The years of life lost and, if the gap is clear, the age group that weighs most in it."""
    lost = rounded(row["years_lost"])
    side, about = "lost" if lost > 0 else "gained", t("life_gap.about", number=abs(lost))
    # Years lost weigh the ages otherwise than the gap does, so near zero their signs can agree.
    if not _is_clear(row) or lost * row["gap"] >= 0:
        return t(f"life_gap.unclear_{side}", about=about)
    largest = max(by_age, key=lambda group: group["contribution"] * row["gap"])
    return t(f"life_gap.{side}", about=about, **largest)


def regions_answer(t: Translator, who: str, rows: Sequence[Row]) -> str:
    """How many named regions have a gap beyond its interval, and which of them fell most."""
    known = [row for row in rows if row["gap"] is not None]
    below = [row for row in known if _is_clear(row) and row["gap"] < 0]
    above = sum(_is_clear(row) for row in known) - len(below)
    none = t("situation.regions.none")
    sentence = t(
        "life_gap.regions",
        who=who,
        **_subject(t, known[0]),
        below=len(below) or none,
        above=above or none,
        of=len(known),
        notes=status_in_words(t, *known),
    )
    if not below:
        return sentence
    lowest = min(below, key=lambda row: row["gap"])
    return f"{sentence} {t('life_gap.lowest', name=lowest['region_name'], years=-lowest['gap'])}"


def lacking_lines(lacking: Sequence[tuple[Text, Text]]) -> list[Text]:
    """A line for each reason why a gap is missing, with the places that it holds for."""
    places: dict[Text, list[Text]] = defaultdict(list)
    for name, reason in lacking:
        places[reason].append(name)
    return [say("life_gap.lacking", names=names, reason=reason) for reason, names in places.items()]


def _is_clear(row: Row) -> bool:
    return not row["gap_lower"] <= 0 <= row["gap_upper"]


def _subject(t: Translator, row: Row) -> dict[str, str]:
    """Which life expectancy, and when. Weeks 1-52 go by their year."""
    last_day = day_name(t, Week(row["year"], row["week"]).sunday)
    return {
        "what": t("life_gap.at_age" if row["age"] else "life_gap.at_birth", age=row["age"]),
        "when": str(row["year"]) if row["week"] == 52 else t("life_gap.to_day", day=last_day),
    }
