"""When an episode is open, and that what is unknown is never called all clear."""

import io
import shutil

import feedparser
import openpyxl
import polars as pl
import pytest

from core.api import MonitorError, Period, Selection, Week, alert_feed, episodes, import_files
from core.base.i18n import Translator
from core.bulletin import bulletin, html_file
from core.charts.overview import z_heat_map
from core.findings.week_figures import WeekFigures
from tests.pages.app import open_page, words
from tests.samples import weekly_table

PEAK = Week(2018, 30)
CALM, RAISED, SHORT, HIGH, MISSING = 1000, 1095, 500, 2000, None
EACH = Selection(by_region=True)


def after_a_peak(counts, other_until=None):
    """Madrid has a peak and then these `counts`. Catalonia, if wanted, is calm until a week."""
    madrid = {PEAK.plus(later): count for later, count in enumerate([HIGH, *counts])}

    def deaths(region, _, *week):
        return CALM if region == "ES51" or week < PEAK else madrid.get(week)

    regions = ["ES30", "ES51"] if other_until else ["ES30"]
    return weekly_table((2014, 1), other_until or max(madrid), deaths, regions)


@pytest.mark.parametrize(
    ("later_weeks", "state"),
    [
        ([], "ongoing"),
        ([CALM] * 3, "ongoing"),  # the last two can still fill
        ([CALM] * 4, "over"),
        ([CALM, SHORT, CALM, CALM], "ongoing"),
        ([CALM, SHORT, CALM, CALM, CALM], "over"),
        ([MISSING, CALM, RAISED, CALM, CALM], "ongoing"),
        ([*[MISSING] * 80, CALM], "ongoing"),
        ([*[MISSING] * 80, *[CALM] * 3], "ongoing"),
        ([*[MISSING] * 80, *[CALM] * 4], "over"),
    ],
)
def test_an_episode_is_open_until_two_calm_weeks_follow_it(load, command, later_weeks, state):
    store, last = load(after_a_peak(later_weeks)), PEAK.plus(len(later_weeks))
    assert episodes(store, Selection()).select("start", "state", "ongoing", "as_of").rows() == [
        (str(PEAK), state, state == "ongoing", str(last))
    ]
    last_week_alone = command("alerts", "--years", last.year, "--weeks", last.week)
    assert last_week_alone.exit_code == (3 if state == "ongoing" else 0)


@pytest.mark.parametrize(("later", "first_state"), [(HIGH, "over"), (RAISED, "ongoing")])
def test_a_later_episode_closes_an_earlier_one(load, later, first_state):
    rows = episodes(load(after_a_peak([MISSING, later])), Selection()).sort("start")
    assert rows["state"].to_list() == [first_state, *["ongoing"] * (later == HIGH)]


def test_an_earlier_period_does_not_know_the_weeks_that_followed(load):
    store = load(after_a_peak([CALM] * 10))
    states = [
        episodes(store, Selection(), Period(2018, range(1, w + 1)))["state"] for w in (33, 34)
    ]
    assert [one.item() for one in states] == ["ongoing", "over"]


@pytest.mark.parametrize(("week", "is_open"), [("2018-W33", True), ("2018-W34", False)])
def test_the_front_page_gives_no_tick_while_an_episode_is_open(load, week, is_open):
    load(after_a_peak([CALM] * 4))
    said = words(open_page("overview", week=week))
    assert ("an episode of unusually many deaths was still open" in said) == is_open
    assert ("the episode that began on 23 July ended" in said) != is_open
    assert ("check_circle" in said) != is_open


def test_a_stopped_series_lists_its_episode_for_52_weeks_and_is_then_only_named(load, command):
    store = load(after_a_peak([], other_until=Week(2019, 40)))
    flags = ("alerts", "--by-region", "--years", 2019, "--weeks")
    within, beyond = command(*flags, 30), command(*flags, 31)
    assert (within.exit_code, beyond.exit_code) == (3, 0)
    assert "Madrid (as of 2018-W30)" in within.stderr
    assert pl.read_csv(io.StringIO(beyond.stdout)).is_empty()
    assert "Not judged: Madrid. The data stop in 2018-W30." in beyond.stderr
    assert "in the one series that could be judged" in beyond.stderr
    assert episodes(store, EACH).select("state", "ongoing").rows() == [("unknown", False)]
    (entry,) = feedparser.parse(alert_feed(store, EACH)).entries
    assert entry.title.endswith("not known to be over") and entry.tags[0].term == "unknown"
    assert "still open in 2018-W30" in entry.content[0].value

    alone = ("alerts", "--region", "Madrid", "--years", 2019, "--weeks")
    assert (command(*alone, 30).exit_code, command(*alone, 31).exit_code) == (3, 1)


def test_a_series_that_stopped_calm_is_not_said_to_be_calm_now(load, command):
    load(after_a_peak([CALM] * 4, other_until=Week(2018, 35)))
    result = command("alerts", "--region", "all", "--years", 2018)
    assert result.exit_code == 0
    assert "Not judged: Madrid and Catalonia; Madrid. The data stop in 2018-W34." in result.stderr
    assert "No episode is going on at the end" not in result.stderr


@pytest.fixture
def ages_end(load):
    """Totals go on to 2020, but the ages end in 2018-W40, with two weeks that are far too low."""

    def deaths(_, age, *week):
        if age == "TOTAL":
            return 2000 if week > (2018, 40) else None
        return None if week > (2018, 40) else SHORT if week > (2018, 38) else CALM

    return load(weekly_table((2014, 1), (2020, 5), deaths, ages=("TOTAL", "0-64", "65+")))


def test_with_nothing_to_judge_it_says_where_the_ages_end(ages_end, command):
    result = command("alerts", "--years", 2020, "--ages", "65+")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "can be judged. The data by age end in 2018-W40." in result.stderr
    for table in (episodes, alert_feed):
        with pytest.raises(MonitorError, match="by age end in 2018-W40"):
            table(ages_end, Selection(ages="65+"), 2020)
    app = open_page("alerts", "alerts.nothing_judged", ages="65+", years="2020")
    assert "by age end in 2018-W40" in words(app) and "No episode" not in words(app)


def test_age_groups_that_stopped_or_are_still_filling_are_named(ages_end, command):
    later = command("alerts", "--years", 2020).stderr
    assert "Not judged: Madrid at ages 0-64 and 65+. The data by age end in 2018-W40." in later
    then = command("alerts", "--years", 2018, "--weeks", "1-40").stderr
    assert "2018-W40 is probably incomplete: Madrid at ages 0-64 and 65+." in then
    stopped = command("alerts", "--years", 2018, "--ages", "65+")
    assert stopped.exit_code == 0 and "It is not known whether" in stopped.stderr


@pytest.fixture
def short_history(load):
    """Catalonia's data begin in 2019, and its deaths triple in the last weeks."""

    def deaths(region, _, year, week):
        return CALM if region == "ES30" else None if year < 2019 else 3000 if week > 26 else CALM

    return load(weekly_table((2014, 1), (2019, 30), deaths, ["ES30", "ES51"]))


@pytest.mark.parametrize("flags", [[], ["--by-region"]])
def test_a_region_with_too_short_a_history_is_named(short_history, command, tmp_path, flags):
    result = command("alerts", "--years", 2019, *flags, "--output", tmp_path / "alerts.xlsx")
    assert result.exit_code == 0
    assert "Catalonia. The history is too short" in result.stderr
    assert "No episode is going on in the one series that could be judged" in result.stderr
    sheets = openpyxl.load_workbook(tmp_path / "alerts.xlsx")
    assert "Catalonia. The history is too short" in str([list(one.values) for one in sheets])


def test_the_page_the_bulletin_and_the_feed_name_it_too(short_history):
    figures = WeekFigures(short_history, Selection(), Week(2019, 30))
    page = words(open_page("alerts"))
    assert "No episode was found in the weeks and series that could be judged" in page
    assert "Catalonia. The history is too short" in page and "check_circle" not in page
    for text in (
        html_file(bulletin(Translator(), figures)).decode(),
        feedparser.parse(alert_feed(short_history, Selection(), 2019)).feed.subtitle,
    ):
        assert "Catalonia. The history is too short" in text
        assert "No episode is going on in the one series that could be judged" in text
    caption = z_heat_map(Translator(), figures)[0].caption
    assert "1 could not be judged" in caption.title and "Catalonia" in caption.warnings[-1]


def test_a_bulletin_with_nothing_to_judge_says_so_under_its_alerts(load):
    store = load(weekly_table((2019, 1), (2019, 30), lambda *_: CALM))
    page = html_file(bulletin(Translator(), WeekFigures(store, Selection(), Week(2019, 30))))
    assert "No week of this period can be judged" in page.decode().partition("Alerts of the")[2]


def test_a_region_that_lacks_the_chosen_ages_is_named(load, command):
    def deaths(region, age, *_):
        return CALM if (region == "ES51") == (age == "TOTAL") else None

    load(weekly_table((2014, 1), (2019, 9), deaths, ["ES30", "ES51"], ("TOTAL", "0-64", "65+")))
    chosen = command("alerts", "--by-region", "--ages", "65+").stderr
    assert "Not judged: Catalonia. The data for Catalonia have no ages" in chosen
    assert "Madrid and Catalonia at ages 0-64 and 65+" in command("alerts").stderr


@pytest.fixture(scope="module")
def europe_to_2026(shared, built_once):
    europe = built_once("europe", lambda path: import_files(shared / "data/europe", store=path))

    def build(path):
        shutil.copyfile(europe.path, path)
        newer = shared / "data/formats/eurostat/demo_r_mwk_ts_2026-08-17.jsonstat.json"
        import_files(newer, store=path)

    return built_once("europe to 2026", build)


def test_albania_stops_at_its_peak_and_frances_newest_weeks_are_short(europe_to_2026):
    albania = episodes(europe_to_2026, Selection("europe", ["AL", "IS"]), 2021)
    assert albania.filter("ongoing", region="AL")["as_of"].item() == "2021-W37"
    france = episodes(europe_to_2026, Selection("europe", "FR"), 2026).filter("ongoing")
    assert france.select("end", "as_of").rows() == [("2026-W26", "2026-W28")]
    with pytest.raises(MonitorError, match="by age end in 2024-W03"):
        episodes(europe_to_2026, Selection("europe", "ES", ages="85+"), 2026)


def test_an_episode_outlives_its_ages(shared, command):
    import_files(shared / "cases/31-episode-outlives-ages.csv")
    result = command("alerts", "--dataset", "own", "--years", 2019, "--ages", "85+")
    assert result.exit_code == 3 and "as of 2019-W36" in result.stderr
