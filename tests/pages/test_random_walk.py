"""No sequence of choices ends in a traceback or in a page with nothing on it."""

import os
import random

import pytest

from core.domain.datasets import DATASETS
from core.ingest.files import import_files
from pages.widgets.page import PAGES
from tests.pages.app import open_page, rerun
from tests.samples import weekly_table

STEPS = int(os.environ.get("MORTALITY_WALK_STEPS", 3))
ODD_NAMES = ["=1+1", "<b>x</b>", "O'Brien"]
OF_NO_DATASET = ("spread", "documentation")


@pytest.fixture(scope="session")
def everything(shared, built_once):
    def build(path):
        own = path.with_name("own.csv")
        own.write_text(weekly_table((2015, 9), (2020, 20), lambda *cell: cell[-1] % 3, ODD_NAMES))
        folders = (shared / "data" / name for name in DATASETS if name != "own")
        import_files(*folders, own, store=path)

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


@pytest.mark.parametrize(
    ("page", "dataset"),
    [(p, d) for p in PAGES for d in DATASETS if d == "spain" or p not in OF_NO_DATASET],
)
def test_a_random_walk(everything, monkeypatch, page, dataset):
    monkeypatch.setenv("MORTALITY_STORE", str(everything.path))
    chance = random.Random(f"{page} {dataset}")
    app = open_page(page, dataset=dataset, lang=chance.choice(["en", "es"]))
    kinds = ("selectbox", "multiselect", "button_group", "toggle", "number_input", "slider")
    for _ in range(STEPS):
        widgets = [w for kind in kinds for w in app.main.get(kind) if not w.proto.disabled]
        for widget in chance.sample(widgets, min(2, len(widgets))):
            turn(widget, chance)
        rerun(app)
        assert app.main.subheader or app.main.header or app.main.info, dict(app.query_params)
