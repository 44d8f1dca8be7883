"""No sequence of choices ends in a traceback, an empty page, or a refusal without its cause."""

import os
import random

import pytest

from core.domain.datasets import DATASETS
from core.ingest.files import import_files
from core.query import catalog
from pages.widgets.page import PAGES
from tests.pages.app import charts, page_at, refusals, unfold, words
from tests.samples import REGIONS, weekly_table

STEPS = int(os.environ.get("MORTALITY_WALK_STEPS", 2))
ODD_NAMES = ["=1+1", "<b>x</b>", "O'Brien"]
OF_NO_DATASET = ("spread", "documentation")
LIKE_ANOTHER = ("stmf", "momo", "world")  # in what they have and lack, as `europe` and `own` are
WITHOUT_FIGURES = ("alerts", "data", "documentation")  # a calm selection has no episode to draw

CHOICES = {
    "time": (
        "years",
        "weeks",
        "year",
        "week",
        "other_week",
        "range",
        "from",
        "to",
        "tested",
        "per",
        "span",
        "season",
        "season_year",
    ),
    "reference": ("reference", "window", "smoothed"),
    "curves": ("fitted",),
    "model": ("country", "measure", "fit", "date"),
}
CAUSES = {
    "error.no_regions": {"no region"},
    "error.overlap": {"several regions"},
    "error.bands_differ": {"uneven ages"},
    "error.ages_split_band": {"uneven ages"},
    "error.partial_ages": {"uneven ages"},
    "error.no_ages": {"uneven ages"},
    "error.no_ages_by_sex": {"uneven ages"},
    "error.life_age_start": {"uneven ages"},
    "error.life_age_wide": {"uneven ages"},
    "error.no_sex": {"a sex is missing"},
    "error.no_population": {"no population"},
    "error.no_population_by_age": {"time", "uneven ages"},
    "error.population_span": {"time"},
    "error.outside_data": {"time", "uneven spans"},
    "error.no_deaths": {"time", "uneven spans"},
    "error.gap": {"time", "uneven spans"},
    "error.said": {"time", "reference", "uneven spans", "late ages"},
    "error.life_window": {"time", "uneven spans"},
    "error.life_open_band": {"time"},
    "actuaries.no_years": {"time", "uneven ages"},
    "alerts.nothing_judged": {"time", "uneven spans", "late ages"},
    "summary.no_baseline": {"time", "reference"},
    "excess.error.backwards": {"time"},
    "excess.error.few_years": {"reference"},
    "excess.error.gaps": {"time", "reference", "uneven spans"},
    "excess.error.lacks_deaths": {"reference"},
    "excess.error.lacks_rate": {"reference"},
    "excess.error.lacks_whole": {"reference"},
    "excess.error.no_backtest": {"time", "uneven spans"},
    "excess.error.short_history": {"time", "reference", "uneven spans", "late ages"},
    "period.error.gap": {"time", "uneven spans"},
    "period.error.no_value": {"time", "uneven spans"},
    "period.error.outside_data": {"time", "uneven spans"},
    "spread.is_left_out": {"model"},
    "spread.nothing_scored": {"model"},
    "temperature.error.few_deaths": {"fewer people"},
    "temperature.error.few_weeks": {"curves", "late ages"},
    "temperature.error.lacks_years": {"curves"},
    "temperature.error.short": {"late ages"},
    "temperature.error.years": {"curves"},
}
"""Each refusal that a reader can meet, and what can rightly lead to it."""


@pytest.fixture(scope="session")
def everything(shared, built_once):
    def build(path):
        own = path.with_name("own.csv")
        own.write_text(weekly_table((2015, 9), (2020, 20), lambda *cell: cell[-1] % 3, ODD_NAMES))
        folders = (shared / "data" / name for name in DATASETS if name not in ("own", "momo"))
        import_files(*folders, shared / "data/temperature", own, store=path)
        momo, ages = path.with_name("momo.csv"), ["0-14", "15-64", "65-84", "85+"]
        momo.write_text(
            weekly_table((2015, 2), (2021, 9), lambda *cell: 50 + cell[-1] % 7, REGIONS, ages)
        )
        import_files(momo, store=path, dataset="momo")

    return built_once("everything", build)


def turn(widget, chance):
    match widget.type:
        case "selectbox":
            widget.select_index(chance.randrange(len(widget.options)))
        case "multiselect":
            count = min(chance.randrange(4), len(widget.options))
            widget.set_value(chance.sample(widget.options, count))
        case "button_group":
            widget.set_value(chance.choice(widget.options))
        case "toggle":
            widget.set_value(not widget.value)
        case "number_input":
            widget.set_value(chance.randint(int(widget.min), int(widget.max)))
        case "slider":
            ends = sorted(chance.randint(int(widget.min), int(widget.max)) for _ in range(2))
            widget.set_value(tuple(ends) if isinstance(widget.value, tuple) else ends[0])


def circumstances(page, data, view):
    """The `CAUSES` that hold: what was chosen, and what the chosen regions lack."""
    chosen = {name.removeprefix("b_") for name in view}
    lists = [view.get("region", ",".join(data.default_regions))]
    lists += [view.get("b_region", ",".join(data.default_regions))] if "second" in view else []
    lists += [view[name] for name in ("focus", "other_region") if view.get(name)]
    named = [code for codes in lists for code in codes.split(",") if code]
    regions = [region for code in named for region in data.find_all(code)]
    series = [one for region in regions for one in region.sexes.values()]
    uneven = any((one.first, one.last) != (data.first, data.last) for one in series)
    picked = chosen & {"region", "focus", "other_region"}
    holds = {
        "no region": "" in lists,
        "several regions": data.declared.of_countries and len(regions) > 1,
        "a sex is missing": any(len(region.sexes) < 3 for region in regions),
        "no population": not all(one.with_population for one in series),
        "uneven ages": any(one.bands != data.bands or not one.bands for one in series),
        "uneven spans": uneven and picked,
        "fewer people": chosen & {"sex", "ages", "region"},
        # The provinces have totals from 2000, and sex and age from 2019.
        "late ages": any(one.first.year > 2018 for one in series)
        and data.first.year < 2018
        and (page == "actuaries" or chosen & {"sex", "ages", "metric"}),
    }
    holds |= {kind: chosen.intersection(names) for kind, names in CHOICES.items()}
    return {cause for cause, true in holds.items() if true}


@pytest.mark.parametrize(
    ("page", "dataset"),
    [
        pytest.param(page, name, marks=[pytest.mark.thorough] if name in LIKE_ANOTHER else [])
        for page in PAGES
        for name in DATASETS
        if name == "spain" or page not in OF_NO_DATASET
    ],
)
def test_a_random_walk(everything, monkeypatch, page, dataset):
    monkeypatch.setenv("MORTALITY_STORE", str(everything.path))
    chance = random.Random(f"{page} {dataset}")
    app = page_at(page, dataset=dataset, lang=chance.choice(["en", "es"]))
    kinds = ("selectbox", "multiselect", "button_group", "toggle", "number_input", "slider")
    for _ in range(1 + STEPS):
        errors, view = refusals(unfold(app)), dict(app.query_params)
        data = catalog.dataset(everything, view["dataset"])  # a map can turn to the provinces
        causes = circumstances(page, data, view)
        for error in errors:
            assert CAUSES.get(error.key, set()) & causes, (error.key, str(error), view)
        answer = app.main.title if page == "overview" else app.main.header
        assert answer or app.main.info, view
        can_be_empty = view.get("table") == "population" or causes >= {"late ages", "time"}
        can_be_empty |= view.get("table") == "deaths" and "time" in causes
        # Only Spain and its regions have temperatures.
        abroad = dataset == "own" or (data.declared.of_countries and view.get("region") != "ES")
        can_be_empty |= page == "temperature" and abroad
        waiting = "own" in view or (can_be_empty and app.main.info)
        has_figures = charts(app) or app.dataframe or page in WITHOUT_FIGURES
        assert has_figures or errors or waiting, f"{view}: {words(app)}"
        widgets = [w for kind in kinds for w in app.main.get(kind) if not w.proto.disabled]
        widgets = [widget for widget in widgets if not str(widget.key).endswith("unfolded")]
        for widget in chance.sample(widgets, min(2, len(widgets))):
            turn(widget, chance)
