"""The front page, Alerts, Maps, the bulletin, the feed and the command judge a week alike."""

import io
import json
import random
import re

import feedparser
import polars as pl
import pytest

from core.api import Period, Selection, Week, alert_feed, situation
from core.base.i18n import Translator
from core.bulletin import bulletin
from core.domain.weeks import calendar
from core.findings.week_figures import WeekFigures
from tests.pages.app import charts, open_page

HEADLINES = {
    "episode": "unusually many",
    "high": "above the expected range",
    "normal": "within the expected range",
    "low": "below the expected range",
}
ON_THE_MAP = HEADLINES | {"episode": "episode open since"}


def seeded_case(store, kind, seed):
    """A region, ages and a week whose situation is of this kind."""
    rng = random.Random(f"{kind} {seed}")
    weeks = [Week(*row[:2]) for row in calendar(Week(2019, 1), Week(2021, 30)).rows()]
    while True:
        ages, week = rng.choice(["", "65+", "0-64"]), rng.choice(weeks)
        rows = situation(store, Selection(ages=ages, by_region=True), week)
        if regions := rows.filter(situation=kind)["region"].to_list():
            return rng.choice(regions), ages, week


def text_of(element):
    return re.sub(r"^:\w+\[.*?\] ", "", element.value).replace("\\", "").replace(":color[]", "")


@pytest.mark.parametrize(
    "seed", [0, *(pytest.param(n, marks=pytest.mark.thorough) for n in (1, 2, 3))]
)
@pytest.mark.parametrize("kind", HEADLINES)
def test_every_page_and_file_gives_one_answer(use, sample, command, kind, seed):
    use(sample)
    region, ages, week = seeded_case(sample, kind, seed)
    selection, view = (
        Selection(regions=region, ages=ages),
        {"region": region, "ages": ages, "week": str(week)},
    )

    printed = command("situation", "--region", region, "--ages", ages, "--as-of", week).stdout
    row = pl.read_csv(io.StringIO(printed)).row(0, named=True)
    assert row["situation"] == kind

    front = open_page("overview", **view)
    headline = text_of(front.title[0])
    assert HEADLINES[kind] in headline
    assert ("check_circle" in front.title[0].value) == (kind == "normal" and not row["open_ages"])
    assert text_of(open_page("alerts", **view).main.header[0]) == headline

    report = bulletin(Translator(), WeekFigures(sample, selection, week))
    assert report.verdict.headline == headline
    assert report.tables["regions"].filter(region=region)["situation"].item() == kind

    so_far = Period(week.year, range(1, week.week + 1))
    feed = feedparser.parse(alert_feed(sample, selection, so_far)).feed
    assert feed.tags[0].term == kind and headline in feed.subtitle

    maps = open_page("maps", **view)
    assert ON_THE_MAP[kind] in text_of(maps.main.header[0])
    layers = json.loads(maps.get("deck_gl_json_chart")[0].proto.json)["layers"]
    area = next(
        one["properties"] for one in layers[0]["data"] if one["properties"].get("region") == region
    )
    assert area["in_episode"] == (kind == "episode")
    assert ON_THE_MAP[kind] in charts(front)[1].data["facts"].filter(region=region)["words"].item()
