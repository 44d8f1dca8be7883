"""Episodes as an Atom feed (RFC 4287). Its dates are the data's, so equal data give equal bytes."""

import re
import uuid
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from .alerts.scores import CALM_WEEKS
from .alerts.situation import situation
from .alerts.watch import Episode, Watch, searched_weeks, watch, weeks_ending
from .base.errors import NoData
from .base.i18n import Translator
from .base.settings import VERSION
from .domain.ages import format_ages
from .domain.columns import ReferencesUsed
from .domain.periods import ALL_TIME, Period, format_numbers
from .domain.quality import MARKS
from .domain.selection import Selection
from .domain.weeks import Week
from .findings.basis import Basis, Credit, basis_of
from .findings.situations import week_to_judge
from .present.alerts import blind_spots, ongoing_sentence
from .present.answers import people
from .present.basis import credit_line
from .present.captions import caption_for
from .present.situation import verdict
from .query.catalog import Dataset, dataset
from .store import Store

MIME = "application/atom+xml"
RECENT_WEEKS = 52

# Readers know an entry by an id made from this. Changing it would announce every episode again.
_IDS = uuid.UUID("6f1d3c52-8b0e-4a77-9c41-d2a5e7b39f08")
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def alert_feed(
    store: Store, selection: Selection, period: Period = ALL_TIME, language: str = "en"
) -> bytes:
    """The `episodes` of a period as an Atom feed, in English (`en`) or Spanish (`es`)."""
    found = watch(store, selection, searched_weeks(store, selection, period))
    return feed_of(Translator(language), store, selection, found)


def recent_alert_feed(store: Store, name: str) -> bytes:
    """The last 52 weeks' episodes in all a dataset's regions, or why they cannot be graded."""
    t, data = Translator(), dataset(store, name)
    selection = Selection(name, by_region=data.declared.whole is None)
    try:
        found = watch(store, selection, weeks_ending(data.last, RECENT_WEEKS))
    except NoData as reason:
        return _written(_head(t, data, selection, data.last, t(reason.text)))
    return feed_of(t, store, selection, found)


def feed_of(t: Translator, store: Store, selection: Selection, found: Watch) -> bytes:
    """The feed of a search. That of a single place leads with its situation."""
    basis, last = basis_of(store, selection, found.episodes), found.weeks[-1]
    resolved, whose = basis.resolved, caption_for(t, basis, "").selection
    summary = [ongoing_sentence(t, found), *blind_spots(t, found.series, last)]
    now = None
    if len(resolved.names) == 1:
        now = situation(store, selection, week_to_judge(store, selection, found.weeks))
        summary.insert(0, f"{verdict(t, people(t, resolved), now, is_current=False).headline}.")
    root = _head(t, resolved.dataset, selection, last, " ".join(summary), whose)
    if now:
        SubElement(root, "category", term=now.kind, label=t(f"situation.kind.{now.kind}"))
    root.extend(_entry(t, episode, basis, last) for episode in found.listed)
    return _written(root)


def _head(
    t: Translator, data: Dataset, selection: Selection, last: Week, standing: str, whose: str = ""
) -> Element:
    title = f"{t('alerts.episodes')}: {whose or t(data.declared.label)}"
    series = [*sorted(selection.regions or ()), format_ages(selection.ages)]
    root = Element("feed", {"xmlns": "http://www.w3.org/2005/Atom", "xml:lang": t.language})
    _add(root, "id", _id(data, selection, *series, f"by_region={selection.by_region}"))
    _add(root, "title", t("caption.simulated", title=title) if data.simulated else title)
    _add(root, "subtitle", f"{t('atom.reach', week=last)} {standing}")
    _add(root, "updated", _end_of(last))
    _add(SubElement(root, "author"), "name", "Mortality Monitor")
    SubElement(root, "generator", version=VERSION).text = "Mortality Monitor"
    _add(root, "rights", credit_line(t, Credit(data.sources)))
    return root


def _entry(t: Translator, episode: Episode, basis: Basis, last: Week) -> Element:
    data, selection = basis.resolved.dataset, basis.resolved.selection
    row, start, end = episode.row, episode.start, episode.end
    state, marks = row["state"], [name for name in MARKS if row.get(name)]
    who = [
        t(episode.place),
        "" if selection.sex == "T" else t(f"sex.{selection.sex}_of"),
        t("selection.ages", ages=episode.ages) if episode.ages else "",
    ]
    title = t(f"atom.{state}", who=", ".join(filter(None, who)), start=start, end=end)
    caption = caption_for(t, basis.with_statuses(marks), title)
    entry = Element("entry")
    # The id has only what stays the same as an episode grows, whichever feed it is in.
    _add(entry, "id", _id(data, selection, row["region"], row["ages"], str(start)))
    _add(entry, "title", caption.title)
    _add(entry, "updated", _end_of(end if row["ongoing"] else min(end.plus(CALM_WEEKS), last)))
    SubElement(entry, "category", term=state, label=t(f"alerts.{state}"))
    for name in marks:
        SubElement(entry, "category", term=name, label=t(f"status.{name}"))
    figures = t("atom.figures", **row, first=start.monday, last=end.sunday, week=episode.peak)
    if state != "over" and episode.as_of < last:
        figures = f"{figures} {t('atom.stopped', week=episode.as_of)}"
    baseline = t("atom.baseline", years=format_numbers(ReferencesUsed([row["reference"]]).years))
    _add(entry, "content", f"{figures} {baseline} {caption.source}")
    return entry


def _id(data: Dataset, selection: Selection, *parts: str) -> str:
    kind = "simulated" if data.simulated else "real"
    return uuid.uuid5(_IDS, "\n".join([kind, selection.dataset, selection.sex, *parts])).urn


def _end_of(week: Week) -> str:
    return f"{week.sunday}T23:59:59Z"


def _add(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_IN_XML.sub(" ", text)


def _written(root: Element) -> bytes:
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
