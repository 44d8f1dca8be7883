"""Stating a reading on the Data page."""

import pytest

from core.store import open_store
from tests.pages.app import charts, page_at, rerun, words

WEEKLY = "Place,week,N,kind\nNorth,2021-W{0},7,raw\nNorth,2021-W{0},9,final"


@pytest.fixture
def uploaded(load):
    """`uploaded(text)` is the owner's Data page with that file."""
    load("region,age,week,deaths\nES30,0-64,2020-W01,100\nES30,65+,2020-W01,700")

    def page(text):
        app = page_at("data")
        app.session_state["is_owner"] = True
        rerun(app).file_uploader[0].set_value([("mine.csv", text.encode(), "text/csv")])
        return rerun(app)

    return page


def role(app, header):
    return app.selectbox(f"upload:stated:role:{header}")


def test_roles_and_answers_make_a_reading_that_is_offered_next_week(uploaded):
    app = uploaded(WEEKLY.format(10))
    assert [role(app, one).value for one in ("Place", "week", "N")] == ["region", "week", None]
    role(app, "N").set_value("deaths")
    [question] = rerun(app).main.radio
    question.set_value("Only the rows where “kind” is “final”")
    assert not rerun(app).main.radio
    assert app.code[0].value.endswith("import mine.csv --column deaths=N --where kind=final")
    assert charts(app)[0].data["rows"]["value"].to_list() == [9]
    app.button("upload:apply").click()
    assert "Imported." in words(rerun(app))

    app = uploaded(WEEKLY.format(11))
    app.button("upload:same way").click()
    rerun(app).button("upload:apply").click()
    rerun(app)
    stored = open_store().query("select week, deaths from deaths where region = 'North'")
    assert sorted(stored.rows()) == [(10, 9), (11, 9)]


def test_a_table_that_is_understood_can_be_given_a_setting_and_lose_it_again(uploaded):
    app = uploaded("region,year,population\nNorth,2021,612")
    app.toggle("upload:more:0").set_value(True)
    rerun(app).selectbox("upload:stated:unit").set_value("thousands")
    assert charts(rerun(app))[0].data["rows"]["value"].to_list() == [612_000]
    app.button("upload:clear").click()
    assert charts(rerun(app))[0].data["rows"]["value"].to_list() == [612]


def test_a_role_moves_from_one_column_to_another(uploaded):
    app = uploaded("region,week,deaths,revised\nNorth,2021-W10,7,9")
    role(app, "revised").set_value("deaths")
    assert role(rerun(app), "deaths").value is None
    assert charts(app)[0].data["rows"]["value"].to_list() == [9]
    role(app, "deaths").set_value("deaths")
    assert role(rerun(app), "revised").value is None
    assert charts(app)[0].data["rows"]["value"].to_list() == [7]


def test_totals_that_would_withdraw_ages_are_asked_about_first(uploaded):
    app = uploaded("region,week,deaths\nES30,2020-W01,850")
    assert "Weeks that lose their ages" in app.warning[0].value
    assert app.button("upload:apply").disabled
    app.checkbox[0].check()
    assert not rerun(app).button("upload:apply").disabled
