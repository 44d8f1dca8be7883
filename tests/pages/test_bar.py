"""Folded controls are not drawn, and their choices hold all the same."""

import pytest

from tests.pages.app import charts, open_page, rerun, unfold, words


def controls(app):
    kinds = ("selectbox", "multiselect", "slider", "button_group", "number_input", "date_input")
    return {widget.label for kind in kinds for widget in app.main.get(kind)}


@pytest.mark.parametrize(
    ("page", "view", "folded", "named"),
    [
        (
            "excess",
            {"baseline": "week-trend", "reference": "2014-2018", "measure": "rate"},
            {"Baseline", "Reference years", "Or a range", "Measure", "Colours"},
            "2021 · Week's trend on 2014-2018",
        ),
        (
            "mortality",
            {"per": "span", "span": "2020-03-02..2020-04-09"},
            {"Figures by", "Period", "From", "To"},
            "2 Mar 2020 to 9 Apr 2020",
        ),
    ],
)
def test_a_folded_choice_holds_and_is_named(use, sample, page, view, folded, named):
    use(sample)
    app = open_page(page, **view)
    drawn, text, figures = controls(app), words(app), charts(app)
    assert named in text
    rerun(unfold(app))
    assert controls(app) - drawn == folded
    assert (words(app), charts(app)[0].spec) == (text, figures[0].spec)
    assert dict(app.query_params) == view
