import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from core.base.errors import MonitorError
from core.base.i18n import Translator
from core.findings.spread import equation_of, forecast_doubts, record_of
from core.present.spread import equation_in_latex, forecast_cautions, record_sentence
from core.spread import Setup, fitted, model, tables
from core.spread.backtest import backtest
from core.spread.borders import outline_borders
from tests.spread.epidemics import day, generated, reports

EN = Translator()


def test_a_known_k_is_recovered_from_the_counts_that_it_generated():
    population = np.array([47e6, 67e6, 10e6, 4e5])  # ES, FR, PT and Iceland, an island
    daily = [
        [0.12, 0.02, 0.01, 0],
        [-0.004, 0.09, 0, 0],
        [0.03, 0, 0.05, 0],
        [0, 0, 0, 0.2],
    ]
    k = np.array(daily) / population[:, None]
    new = generated(k, [10, 400, 50, 3], population, days=90)
    epidemic = reports(population, **dict(zip(["ES", "FR", "PT", "IS"], new.T, strict=True)))
    fit = fitted(epidemic, Setup(window=90))
    assert fit.k == pytest.approx(k, rel=1e-7, abs=0)
    assert fit.settled.all()


def test_one_country_by_hand():
    # N is 10 and 30, so the terms (P − N)·N are 900 and 2,100.
    fit = fitted(reports(100, IS=[10, 20]))
    k = (900 * 10 + 2100 * 20) / (900**2 + 2100**2)
    first = 30 + 2100 * k
    assert fit.k.item() == pytest.approx(k)
    assert fit.forecast(2).ravel() == pytest.approx([first, first + (100 - first) * first * k])


def test_where_many_rows_fit_the_one_of_least_norm_is_taken():
    # Portugal is always twice Spain, so only K_ES + 2·K_PT is known; the least norm splits it 1:2.
    alone = fitted(reports(ES=[1, 2, 5])).k.item()
    fit = fitted(reports(ES=[1, 2, 5], PT=[2, 4, 10]))
    assert fit.k[0] == pytest.approx([alone / 5, 2 * alone / 5], rel=1e-9, abs=0)
    assert "equally well" in forecast_cautions(forecast_doubts(fit, 1, "ES"))[0].en


@given(
    arrays(float, st.tuples(st.integers(1, 12), st.just(3)), elements=st.integers(-2, 40)),
)
def test_any_counts_are_fitted_as_numpy_would_and_forecast_within_limits(new):
    population, total = np.array([1e3, 5e3, 1e6]), new.cumsum(axis=0)
    k, _ = model.fit(new, total, population, np.ones((3, 3), bool))
    for i, people in enumerate(population):
        expected = np.linalg.lstsq((people - total[:, [i]]) * total, new[:, i])[0]
        assert k[i] == pytest.approx(expected, rel=1e-6, abs=1e-12)
    path = np.vstack([total[-1], model.forecast(k, total[-1], population, 14)])
    assert (np.diff(path, axis=0) >= 0).all()
    assert (path <= population).all()


def test_a_forecast_never_falls_and_never_passes_the_population():
    path = model.forecast(np.diag([-0.1, 0.1]), np.array([20.0, 20]), np.array([100.0, 100]), 2)
    assert path.tolist() == [[20, 100], [20, 100]]


def test_signed_log_leaves_zeros_blank():
    drawn = model.signed_log(np.array([2e-9, -2e-7, 0, 2e-8]))
    assert drawn == pytest.approx([0, -math.log(100), np.nan, math.log(10)], nan_ok=True)
    assert np.isnan(model.signed_log(np.zeros(2))).all()


def test_a_neighbour_with_no_count_weighs_exactly_nothing():
    rows = tables.coefficients(fitted(reports(ES=[1, 2, 5], PT=[0, 0, 0])), "ES")
    assert rows.select("neighbour", "k", "signed_log").row(1) == ("PT", 0, None)


def test_a_fit_sees_nothing_after_its_date_and_is_set_against_what_followed():
    fit = fitted(reports(IS=[1, 3, 4, 900, None, 7]), Setup(as_of=day(3)))
    assert fit.k == fitted(reports(IS=[1, 3, 4])).k
    rows = tables.forecasts(fit, 4)
    assert rows["reported_new"].to_list() == [900, None, 7, None]
    assert rows["reported_cumulative"].to_list() == [908, 908, 915, None]


def test_a_window_drops_early_days_but_not_their_counts():
    fit = fitted(reports(100, IS=[6, 4, 0, 20]), Setup(window=2))
    assert fit.k.item() == pytest.approx((900 * 0 + 2100 * 20) / (900**2 + 2100**2))


def test_the_naive_forecast_carries_on_the_last_weeks_mean():
    fit = fitted(reports(IS=[50, 1, 2, 3, 4, 5, 6, 7], MT=[50, 0, 0, 0, 0, 0, 0, -7]))
    assert fit.naive(2).T.tolist() == [[78 + 4, 78 + 8], [43, 43]]


def test_every_country_left_out_has_a_reason():
    counts = {"ES": [1, 2], "FR": [1, 2], "PT": [None, 2], "AD": [None, None], "GI": [9, 9]}
    fit = fitted(reports([1e6, np.nan, 1e6, 1e6, 5], **counts), Setup(as_of=day(1)))
    assert dict(tables.country_list(EN, fit).select("country", "left_out").rows()) == {
        "ES": None,
        "FR": "no population in the data",
        "PT": "no report yet on this date",
        "AD": "no reports of this measure",
        "GI": "the count exceeds the population",
    }
    with pytest.raises(MonitorError, match="France is left out of the model: no population"):
        tables.forecasts(fit, 1, "FR")


def test_the_map_tells_no_report_from_zero():
    fit = fitted(reports(ES=[3, None], FR=[2, 0], PT=[None, None]))
    assert tables.on_the_day(EN, fit).select("cumulative", "new").rows() == [
        (3, None),
        (2, 0),
        (None, None),
    ]


def test_borders_count_both_ways():
    assert {(b, a) for a, b in outline_borders()} == outline_borders()
    fit = fitted(reports(ES=[1], FR=[1], IS=[1]), Setup(borders=frozenset({("IS", "ES")})))
    assert tables.adjacency(fit).drop("simulated").rows() == [
        ("ES", 0, 0, 1),
        ("FR", 0, 0, 0),
        ("IS", 1, 0, 0),
    ]


def test_errors_by_horizon_by_hand():
    # Nine days allow one forecast, from day 7. The naive one adds 28 / 7 = 4 a day.
    epidemic = reports(IS=[1, 2, 3, 4, 5, 6, 7, 8, 9], MT=[0] * 9)
    added = fitted(epidemic, Setup(as_of=day(7))).forecast(2)[:, 0] - 28
    errors = backtest(epidemic).errors()
    assert errors["naive_error"].to_list() == [8 - 4, 17 - 8]
    assert errors["naive_relative"].to_list() == pytest.approx([4 / 8, 9 / 17])
    assert errors["model_error"].to_list() == pytest.approx(abs(added - [8, 17]))
    assert errors["forecasts"].to_list() == [1, 1]
    assert errors["model_closer"].to_list() == [1, 1]
    assert "no worse" in record_sentence(record_of(errors)).en


def test_the_verdict_says_when_the_model_loses():
    steady = backtest(reports(IS=[5] * 30)).errors()
    assert steady["naive_error"].sum() == 0
    assert "loses" in record_sentence(record_of(steady)).en
    assert "every horizon" in record_sentence(record_of(steady)).en


def test_backtest_origins_fall_on_every_day_of_the_week():
    assert len({date.weekday() for date in backtest(reports(IS=[5] * 220)).origins}) == 7


def test_the_equation_shows_the_fitted_numbers_in_the_readers_language():
    fit = fitted(reports(100, IS=[10, 20]))  # K = 51,000 / 5,220,000
    assert r"(100 - N_{\text{IS}})" in equation_in_latex(EN, equation_of(fit, "IS"))
    assert r"9.770 \cdot 10^{-3}\,N_{\text{IS}}" in equation_in_latex(EN, equation_of(fit, "IS"))
    assert r"9{,}770 \cdot" in equation_in_latex(Translator("es"), equation_of(fit, "IS"))


def test_a_users_own_code_stays_text():
    code = r"=$\href{x}"
    fit = fitted(reports(**{code: [1, 2], "country": [1, 1]}))
    assert "$" not in equation_in_latex(EN, equation_of(fit, code))
    assert r"\href" not in equation_in_latex(EN, equation_of(fit, code))
    assert tables.adjacency(fit).columns == ["country", f"'{code}", "'country", "simulated"]
