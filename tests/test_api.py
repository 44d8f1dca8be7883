"""The public functions take what people type, or say why not."""

import datetime as dt

import numpy as np
import pytest

from core import api
from core.api import Method, MonitorError, Options, Period, Selection, Week

ALL = Selection()


@pytest.mark.parametrize(
    ("typed", "meant"),
    [
        (Options(reference=[2016, 2015]), Options(reference=(2015, 2016))),
        (Options(reference="2015-2016", window="3"), Options(3, (2015, 2016))),
        (Options(age=65.0, exposure="End_Week"), Options(age=65, exposure="end-week")),
        (Period(2020, range(1, 3)), Period((2020,), (1, 2))),
        (Period(np.array([2019, 2020]), "14"), Period((2019, 2020), (14,))),
        (Method("week_average", 2019, "Rate"), Method("week-average", (2019,), "rate")),
        (Method(reference="2010,2019"), Method(reference=(2010, 2019))),
        (Selection("Spain", ["Madrid"], "women"), Selection("spain", "Madrid", "F")),
        (Selection(sex="m", ages=["0-14", (65, 999)]), Selection(sex="M", ages="0-14,65+")),
        (Selection(ages=None, by_region=1), Selection(by_region=True)),
        (Week("2020", np.int64(14)), Week(2020, 14)),
    ],
)
def test_a_value_is_taken_in_any_usual_form(typed, meant):
    assert (typed, hash(typed)) == (meant, hash(meant))


def test_the_forms_are_not_all_alike():
    assert Options(reference=[2016, 2015]).reference == (2015, 2016)
    assert Period("2019-2020", 3) == Period((2019, 2020), (3,)) != Period()
    assert Selection(ages=["0-14", (65, 999)]).ages == ((0, 14), (65, 999))


def test_functions_take_texts_dates_and_paths(sample):
    table = api.life_table(sample, ALL, Week(2020, 14), "end-week")
    assert not table.equals(api.life_table(sample, ALL, Week(2020, 14)))
    for week in ("2020-W14", (2020, 14), dt.date(2020, 4, 2)):
        assert api.life_table(sample.path, ALL, week, "end_week").equals(table)
    assert api.indicator(sample, "standardised_rate", ALL, 2019).height == 52
    weekly = api.weekly_excess(sample, ALL, "2019-2020", "week-average")
    total = api.total_excess(sample, ALL, "2019-W01", "2020-W53", "week-average")
    assert total["excess"].item() == pytest.approx(weekly["excess"].sum())
    assert api.episodes(sample, ALL, [2020]).equals(api.episodes(sample, ALL, Period((2020,))))


def test_a_dry_run_reports_and_stores_nothing(tmp_path, store_path):
    (tmp_path / "a.csv").write_text("region,year,week,deaths\nMadrid,2020,1,5")
    report = api.import_files([tmp_path / "a.csv"], dataset="Own", dry_run=True)
    assert report.counts == (("own", "deaths", 1, 1, 0),)
    assert not store_path.exists()


@pytest.mark.parametrize(
    ("call", "says"),
    [
        ("Options(window=2.5)", "`window` must be a whole number, not 2.5"),
        ("Options(window=True)", "`window` must be a whole number"),
        ("Options(age=-5)", "`age` must be an age"),
        ("Options(reference=[15, 16])", "not a set of years"),
        ("Options(exposure='end')", "person-years, end-week"),
        ("Period(weeks=[54])", "between 1 and 53"),
        ("Period([None])", "`years` must be a whole number"),
        ("Method(['seasonal'])", "is not one of: seasonal"),
        ("Method(measure=None)", "deaths, rate"),
        ("Selection(regions=30)", "`regions` must be a region's code or name"),
        ("Selection(ages=65)", "Write it as 65+"),
        ("Selection(ages=(65, 84))", "Write it as 65+"),
        ("Selection(ages=[(84, 65)])", "Write it as 65+"),
        ("Selection(by_region='no')", "True or False"),
        ("Selection(['spain'])", "is not one of: spain"),
        ("Week(2019, 53)", "2019 has no week 53"),
        ("open_store(3)", "`path` must be the path"),
        ("import_files()", "`paths` must be the path"),
        ("import_files('a.csv', store=3)", "`store` must be the path"),
        ("indicator(None, 'rate', Selection())", "`store` must be what open_store"),
        ("indicator(store, 'rate', 'Madrid')", "`selection` must be a Selection"),
        ("indicator(store, 'rate', Selection(), Options())", "`years` must be"),
        ("indicator(store, 'rate', Selection(), 2020, {'age': 65})", "must be an Options"),
        ("life_table(store, Selection(), 2020)", "`week` must be a week"),
        ("life_table(store, Selection(), '2020-W14', 'end')", "person-years, end-week"),
        ("weekly_excess(store, Selection(), [])", "not a set of years"),
        ("total_excess(store, Selection(), '2020-W01', None)", "`last` must be a week"),
        ("episodes(store, Selection(), 'last year')", "not a set of years"),
    ],
)
def test_a_wrong_argument_is_named(sample, call, says):
    with pytest.raises(MonitorError) as caught:
        eval(call, vars(api) | {"store": sample})
    assert says in str(caught.value)
