import feedparser
import pytest

from core.api import alert_feed
from core.base.errors import MonitorError
from core.domain.periods import Period
from core.domain.selection import Selection
from core.feed import recent_alert_feed
from core.store import open_store
from core.store.merge import save
from tests.samples import small_spain, weekly_table

SURGES = {(2017, 30): 1500, (2019, 20): 1400, (2019, 21): 1900, (2019, 22): 1400}


def surging(regions=("ES30",)):
    return weekly_table((2012, 1), (2019, 30), lambda _, __, *week: SURGES.get(week, 1000), regions)


def parsed(content):
    feed = feedparser.parse(content)
    assert (feed.version, feed.bozo) == ("atom10", False)
    for part in (feed.feed, *feed.entries):
        assert part.id.startswith("urn:uuid:") and part.title and part.updated_parsed
    assert feed.feed.author
    assert len({entry.id for entry in feed.entries}) == len(feed.entries)
    return feed


def test_an_entry_keeps_its_id_as_the_episode_grows_and_ends(load):
    store = load(surging())
    stages = [
        parsed(alert_feed(store, Selection(), Period((2019,), tuple(range(1, week + 1))))).entries
        for week in (20, 22, 30)
    ]
    assert len({entry.id for (entry,) in stages}) == 1
    assert [(entry.tags[0].term, entry.updated[:10]) for (entry,) in stages] == [
        ("ongoing", "2019-05-19"),
        ("ongoing", "2019-06-02"),
        ("over", "2019-06-16"),
    ]
    text = stages[-1][0].content[0].value
    assert "From 13 May 2019 to 2 Jun 2019 there were 4,700 deaths" in text
    assert "seasonal model, fitted to 2012-2018. Source: imported tables." in text


def test_the_command_writes_the_feed_and_keeps_its_exit_status(load, command, tmp_path):
    store, path = load(surging()), tmp_path / "alerts.atom"
    flags = ("--years", 2019, "--weeks", 21, "--language", "es")
    assert command("alerts", *flags, "--output", path).exit_code == 3
    assert path.read_bytes() == alert_feed(store, Selection(), Period((2019,), (21,)), "es")
    assert parsed(path.read_bytes()).entries[0].title.endswith("alta desde 2019-S20")
    assert ".atom" in command("alerts", "--output", tmp_path / "alerts.rss").stderr
    with pytest.raises(MonitorError, match="en, es"):
        alert_feed(store, Selection(), language="fr")


def test_a_regions_name_stays_text(load):
    name = "<b>Vega</b> & {Alta}\uffff]]>"
    (entry,) = parsed(recent_alert_feed(load(surging([name])), "own")).entries
    assert entry.title.startswith("<b>Vega</b> & {Alta} ]]>: ")
    assert entry.title_detail.type == entry.content[0].type == "text/plain"


def test_a_snapshots_feed_has_the_last_year_of_every_region(load):
    feed = parsed(recent_alert_feed(load(surging(["ES30", "ES51"])), "spain"))
    places = {entry.title.partition(":")[0] for entry in feed.entries}
    assert places == {"Madrid and Catalonia", "Madrid", "Catalonia"}
    assert (len(feed.entries), feed.feed.updated) == (3, "2019-07-28T23:59:59Z")


def test_too_short_a_history_gives_a_feed_that_says_so(load):
    store = load(weekly_table((2019, 1), (2019, 30), lambda *_: 1000))
    feed = parsed(recent_alert_feed(store, "spain"))
    assert feed.entries == []
    assert "needs at least two complete years" in feed.feed.subtitle


def test_simulated_and_provisional_figures_say_so(sample, store_path):
    save(store_path, [small_spain()], origin="simulation", kind="simulation")
    feed = parsed(recent_alert_feed(open_store(store_path), "spain"))
    latest = feed.entries[0]
    assert "(simulated)" in feed.feed.title and "(simulated)" in latest.title
    assert {"simulated", "provisional"} <= {tag.term for tag in latest.tags}
    assert "Includes provisional figures" in latest.content[0].value
    assert latest.id not in {one.id for one in parsed(recent_alert_feed(sample, "spain")).entries}
