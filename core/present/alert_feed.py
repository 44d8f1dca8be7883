"""Episodes as an Atom feed (RFC 4287). Its dates are the data's, so equal data give equal bytes."""

import re
import uuid
from xml.etree.ElementTree import Element, SubElement, indent, tostring

import polars as pl

from ..alerts.scores import CALM_WEEKS
from ..alerts.watch import Watch, searched_weeks, watch, weeks_ending
from ..base.errors import NoData
from ..base.i18n import Translator
from ..base.settings import VERSION
from ..domain.ages import format_ages
from ..domain.columns import reference_years
from ..domain.periods import ALL_TIME, Period, format_numbers
from ..domain.quality import statuses
from ..domain.selection import Selection
from ..domain.weeks import Week
from ..query.catalog import dataset
from ..store import Store
from . import alert_words
from .captions import caption_for, credit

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
    return _feed(Translator(language), store, selection, found)


def recent_alert_feed(store: Store, name: str) -> bytes:
    """The last 52 weeks' episodes in all a dataset's regions, or why they cannot be graded."""
    t, data = Translator(), dataset(store, name)
    selection = Selection(name, by_region=data.declared.whole is None)
    try:
        found = watch(store, selection, weeks_ending(data.last, RECENT_WEEKS))
    except NoData as error:
        return _written(_head(t, store, selection, data.last, t(error.text)))
    return _feed(t, store, selection, found)


def _feed(t: Translator, store: Store, selection: Selection, found: Watch) -> bytes:
    rows, last = alert_words.named(t, store, selection, found.episodes), found.weeks[-1]
    whose = caption_for(t, store, selection, "", rows).selection
    standing = alert_words.standing(t, store, selection, found)
    summary = " ".join([standing, *alert_words.blind_spots(t, found)])
    root = _head(t, store, selection, last, summary, whose)
    root.extend(_entry(t, store, selection, last, row) for row in rows.iter_slices(1))
    return _written(root)


def _head(
    t: Translator, store: Store, selection: Selection, last: Week, standing: str, whose: str = ""
) -> Element:
    data = dataset(store, selection.dataset)
    title = f"{t('alerts.episodes')}: {whose or t(data.declared.label)}"
    series = [*sorted(selection.regions or ()), format_ages(selection.ages)]
    root = Element("feed", {"xmlns": "http://www.w3.org/2005/Atom", "xml:lang": t.language})
    _add(root, "id", _id(store, selection, *series, f"by_region={selection.by_region}"))
    _add(root, "title", t("caption.simulated", title=title) if store.simulated else title)
    _add(root, "subtitle", f"{t('atom.reach', week=last)} {standing}")
    _add(root, "updated", _end_of(last))
    _add(SubElement(root, "author"), "name", "Mortality Monitor")
    SubElement(root, "generator", version=VERSION).text = "Mortality Monitor"
    _add(root, "rights", credit(t, data.sources, pl.DataFrame()))
    return root


def _entry(
    t: Translator, store: Store, selection: Selection, last: Week, episode: pl.DataFrame
) -> Element:
    row = episode.row(0, named=True)
    start, end, peak, as_of = (Week(**row[name]) for name in ("start", "end", "peak", "as_of"))
    state = row["state"]
    who = [
        row["region_name"],
        "" if selection.sex == "T" else t(f"sex.{selection.sex}_of"),
        "" if row["ages"] == "all" else t("selection.ages", ages=row["ages"]),
    ]
    title = t(f"atom.{state}", who=", ".join(filter(None, who)), start=start, end=end)
    caption = caption_for(t, store, selection, title, episode)
    entry = Element("entry")
    # Only what stays the same as an episode grows, and whichever feed it is in.
    _add(entry, "id", _id(store, selection, row["region"], row["ages"], str(start)))
    _add(entry, "title", caption.title)
    _add(entry, "updated", _end_of(end if row["ongoing"] else min(end.plus(CALM_WEEKS), last)))
    SubElement(entry, "category", term=state, label=t(f"alerts.{state}"))
    for name in statuses(episode):
        SubElement(entry, "category", term=name, label=t(f"status.{name}"))
    figures = t("atom.figures", **row, first=start.monday, last=end.sunday, week=peak)
    baseline = t("atom.baseline", years=format_numbers(reference_years(episode["reference"])))
    if state != "over" and as_of < last:
        figures = f"{figures} {t('atom.stopped', week=as_of)}"
    _add(entry, "content", f"{figures} {baseline} {caption.source}")
    return entry


def _id(store: Store, selection: Selection, *parts: str) -> str:
    kind = "simulated" if store.simulated else "real"
    return uuid.uuid5(_IDS, "\n".join([kind, selection.dataset, selection.sex, *parts])).urn


def _end_of(week: Week) -> str:
    return f"{week.sunday}T23:59:59Z"


def _add(parent: Element, tag: str, text: str) -> None:
    SubElement(parent, tag).text = _NOT_IN_XML.sub(" ", text)


def _written(root: Element) -> bytes:
    indent(root)
    return bytes(tostring(root, encoding="utf-8", xml_declaration=True)) + b"\n"
