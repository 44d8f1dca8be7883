"""The situations of a table's regions, in a few words each and counted together."""

from collections.abc import Sequence

from ..base.i18n import Translator
from ..domain.columns import Row
from ..domain.weeks import Week
from .periods import day_name


def situation_label(t: Translator, row: Row) -> str:
    """A few words for a row that has been through `with_situations`."""
    kind, since, grade = row["situation"], row["since"], row["grade"]
    if since is None:
        return t(f"situation.kind.{kind}")
    episode = t("situation.kind.since", first=day_name(t, Week(**since).monday))
    if grade == "incomplete":
        return t("situation.kind.and_incomplete", episode=episode)
    of_week = {None: "unknown", "within": "normal", "below": "low"}.get(grade, "high")
    return t("situation.kind.and_week", episode=episode, week=t(f"situation.kind.{of_week}"))


def regions_verdict(t: Translator, rows: Sequence[Row], regions: int) -> tuple[str, str]:
    """How many of the `regions` are high or in an episode, and how many have no sound count.

    The rows have been through `with_situations`.
    """
    told = [row for row in rows if row["grade"] not in (None, "incomplete")]
    above = sum(row["grade"] in ("above", "far-above") for row in told)
    in_episode = sum(row["since"] is not None for row in told)
    if not told:
        return t("situation.regions.all_untold"), ""
    none, untold = t("situation.regions.none"), regions - len(told)
    counts = t(
        "situation.regions.count", above=above or none, of=len(told), open=in_episode or none
    )
    return counts, t("situation.regions.untold", count=untold) if untold else ""
