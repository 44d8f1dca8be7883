"""The situation of a place, as the front page and Alerts open on it."""

from collections.abc import Iterable

from core.alerts.situation import Situation
from core.present.episodes import Item
from core.present.situation import Verdict

from .page import plain

_EPISODE = ":orange[:material/notifications:]"
_BADGES = {
    "episode": _EPISODE,
    "high": ":orange[:material/arrow_upward:]",
    "low": ":blue[:material/arrow_downward:]",
    "incomplete": ":gray[:material/hourglass_top:]",
    "unknown": ":gray[:material/help:]",
}


def headline(verdict: Verdict) -> str:
    """The verdict's headline after its badge, in Markdown."""
    return f"{_badge(verdict.situation)} {plain(verdict.headline)}"


def item_list(items: Iterable[Item]) -> str:
    return "\n".join(f"- **{plain(item.subject)}**: {plain(item.text)}" for item in items)


def _badge(situation: Situation) -> str:
    if situation.is_all_clear:
        return ":blue[:material/check_circle:]"
    if situation.kind in ("normal", "low") and situation.open_parts:
        return _EPISODE
    return _BADGES[situation.kind]
