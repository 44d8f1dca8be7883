"""The situation of a place: its rules, its words, and its table."""

import io

import polars as pl
import pytest

from core import api
from core.alerts.events import events
from core.alerts.situation import situation
from core.alerts.watch import Episode
from core.api import Selection, Week
from core.base.i18n import Text, Translator
from core.present.episodes import changes, event_item
from core.present.situation import verdict
from tests.alerts.test_unknown import CALM, HIGH, MISSING, PEAK, SHORT, after_a_peak
from tests.samples import weekly_table

T, EACH = Translator(), Selection(by_region=True)
ABOVE = 1110  # above the range, but too little for an episode by itself


def verdicts(store, selection, weeks):
    tables = [api.situation(store, selection, week) for week in weeks]
    return pl.concat(tables).select("situation", "change", "since").rows()


def test_an_episode_from_its_first_week_to_its_end(load):
    later = [HIGH, CALM, CALM, CALM, CALM, CALM, ABOVE, CALM, SHORT, *[CALM] * 7, SHORT]
    store, since = load(after_a_peak(later)), str(PEAK)
    assert verdicts(store, Selection(), map(PEAK.plus, [*range(-1, 10), 17, 18])) == [
        ("normal", None, None),
        ("episode", "new", since),
        ("episode", "continuing", since),
        *[("episode", "easing", since)] * 3,  # the last two weeks are never calm
        ("normal", "ended", None),
        ("normal", None, None),
        ("high", None, None),
        ("normal", None, None),
        ("low", None, None),  # the ninth from the end, and --as-of does not move the last eight
        ("incomplete", None, None),
        ("unknown", None, None),
    ]


def test_a_later_episode_is_new_although_one_was_open_a_week_earlier(load):
    store = load(after_a_peak([MISSING, HIGH]))
    assert verdicts(store, Selection(), [None]) == [("episode", "new", str(PEAK.plus(2)))]


def test_a_stopped_series_is_unknown_and_its_episode_is_never_said_to_ease_or_end(load):
    store, madrid = load(after_a_peak([], other_until=Week(2019, 40))), Selection(regions="ES30")
    assert api.situation(store, EACH).select("region", "year", "week", "situation").rows() == [
        ("ES30", *PEAK, "episode"),
        ("ES51", 2019, 40, "normal"),
    ]
    late = [api.situation(store, madrid, PEAK.plus(n)).row(0, named=True) for n in (52, 53)]
    assert [(row["situation"], row["since"]) for row in late] == [
        ("unknown", str(PEAK)),
        ("unknown", None),
    ]
    assert (late[1]["change"], late[1]["reason"]) == (None, "The data stop in 2018-W30.")

    stopped = situation(store, madrid, PEAK.plus(3))
    assert verdict(T, "Madrid", stopped, is_current=False).sentences == (
        "The data stop in 2018-W30. An episode that began on 23 July was still open when the data"
        " stopped, on 29 July."
    )
    assert not verdict(T, "Madrid", stopped, is_current=False).caution
    both = verdict(T, "Both", situation(store, Selection(), PEAK.plus(3)), is_current=False)
    assert both.details.endswith(
        "deaths could not be judged in Madrid."
        " When its data stopped, an episode was still open in Madrid."
    )
    assert list(changes(T, "Madrid", stopped)) == [
        "Open, with the week's count missing or incomplete"
    ]


@pytest.mark.parametrize(
    ("later", "headline", "sentences"),
    [
        (
            [2260],
            "Madrid: unusually many people are dying",
            "More people than expected have been dying since 23 July: about 2,300 so far."
            " In the week to 5 August, the episode continued.",
        ),
        (
            [CALM],
            "Madrid: an episode of unusually many deaths is still open",
            "More people than expected died from 23 July to 29 July: about 1,000 in all."
            " In the week to 5 August, the episode eased.",
        ),
        (
            [SHORT],
            "Madrid: an episode of unusually many deaths is still open",
            "More people than expected died from 23 July to 29 July: about 1,000 in all."
            " In the week to 5 August, the count is probably incomplete, so it does not show that"
            " the episode eased.",
        ),
        (
            [*[CALM] * 5, ABOVE],
            "Madrid: deaths were above the expected range",
            "There were 1,110 deaths in the week to 9 September, about 110 more than the 1,000"
            " expected. In that week, no episode appeared or ended.",
        ),
        (
            [*[CALM] * 5, SHORT],
            "Madrid: too early to tell, as the week is probably incomplete",
            "The count for the week to 9 September stands at 500, against 1,000 expected.",
        ),
    ],
)
def test_the_words_of_a_current_week(load, later, headline, sentences):
    said = verdict(T, "Madrid", situation(load(after_a_peak(later)), Selection()), is_current=True)
    assert (said.headline, said.sentences) == (headline, sentences)
    assert ("can still raise" in said.caution) == (later[-1] == SHORT)
    assert ("95% interval" in said.caution) == ("episode" in headline or "dying" in headline)


@pytest.fixture
def quiet_whole(load):
    """The young of small Ceuta die in the last week, which Madrid's deaths hide in the sum."""

    def deaths(region, age, *week):
        usual = {"0-64": 5, "65+": 10} if region == "ES63" else {"0-64": 5, "65+": 5000}
        return usual[age] + (40 if (region, age, week) == ("ES63", "0-64", (2019, 30)) else 0)

    return load(weekly_table((2014, 1), (2019, 30), deaths, ["ES30", "ES63"], ["0-64", "65+"]))


def test_a_normal_week_names_the_episodes_of_its_parts_and_is_no_all_clear(quiet_whole, command):
    found = situation(quiet_whole, Selection())
    assert (found.kind, found.is_all_clear) == ("normal", False)
    assert situation(quiet_whole, Selection(regions="ES30")).is_all_clear
    assert verdict(T, "Both", found, is_current=True).details == (
        "In that week, new episodes appeared at ages 0-64, and in Ceuta."
        " Episodes are open at ages 0-64, and in Ceuta."
    )
    assert [item.subject for item in changes(T, "Both", found)["New"]] == ["Ages 0-64", "Ceuta"]

    result = command("situation", "--by-region")
    assert result.exit_code == 0
    assert result.stdout.startswith("region,year,week,situation,change,since,")
    assert pl.read_csv(io.StringIO(result.stdout)).select("since", "open_ages").rows() == [
        (None, None),
        ("2019-W30", "0-64"),
    ]
    assert api.situation(quiet_whole, Selection())["open_regions"].item() == "ES63"


def test_the_command_exits_0_without_a_verdict_and_says_why(quiet_whole, command):
    for week, reason in (
        ("2014-W20", "history is too short"),
        ("2001-W01", "No deaths are reported"),
    ):
        result = command("situation", "--as-of", week)
        assert result.exit_code == 0 and ",unknown," in result.stdout and reason in result.stdout
    assert "is not a week" in command("situation", "--as-of", "soon").stderr


def test_side_by_side_a_region_that_lacks_the_ages_is_unknown(load):
    def deaths(region, age, *_):
        return CALM if (region == "ES51") == (age == "TOTAL") else None

    store = load(
        weekly_table((2014, 1), (2019, 9), deaths, ["ES30", "ES51"], ("TOTAL", "0-64", "65+"))
    )
    rows = api.situation(store, Selection(ages="65+", by_region=True))
    assert rows.select("region", "situation").rows() == [("ES30", "normal"), ("ES51", "unknown")]
    assert "have no ages" in rows["reason"][1]
    whole = verdict(T, "Both", situation(store, Selection()), is_current=True)
    assert whole.details.endswith(
        "could be judged; deaths could not be judged at ages 0-64 and 65+."
    )


def episode(place, first, last, weekly_expected, excess, ages="", state="over"):
    weeks = last - first + 1
    row = {"region": place, "weeks": weeks, "expected": weekly_expected * weeks, "excess": excess}
    row |= {"state": state, "ongoing": state == "ongoing"}
    row |= {"excess_lower": excess - 50, "excess_upper": excess + 50}
    start, end = Week(2020, first), Week(2020, last)
    return Episode(Text(place, place), ages, start, end, start, end, row)


def test_a_chain_of_episodes_is_one_event_with_the_figures_of_its_largest_series():
    found = events(
        [
            episode("Ceuta", 2, 3, 10, 20),
            episode("Madrid", 10, 12, 1000, 500),
            episode("Spain", 12, 13, 8000, 4040),
            episode("Spain", 13, 14, 4000, 3000, "85+"),
            episode("Catalonia", 14, 40, 1200, 9000, state="ongoing"),  # more expected in all
        ]
    )
    assert [event_item(T, event, "") for event in found] == [
        (
            "Spain, 16 March to 29 March 2020",
            "about 4,000 more deaths than expected (95% interval: +3,990 to +4,090). "
            "There were also episodes at ages 85+, and in Catalonia and Madrid. "
            "It is still open in Catalonia.",
        ),
        (
            "Ceuta, 6 January to 19 January 2020",
            "about 20 more deaths than expected (95% interval: −30 to +70).",
        ),
    ]


def test_the_last_week_of_2020_in_spain(spain):
    rows = api.situation(spain, EACH).filter(pl.col("region").is_in(["ES51", "ES52"]))
    assert rows.select("week", "situation", "change", "since").rows() == [
        (52, "episode", "continuing", "2020-W28"),
        (52, "episode", "continuing", "2020-W42"),
    ]
    valencia = verdict(T, "Valencia", situation(spain, Selection(regions="ES52")), is_current=True)
    assert valencia.size.startswith(
        "More people than expected have been dying since 12 October: about 1,300 so far"
    )
