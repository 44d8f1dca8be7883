"""MoMo's latest week on Spain's front page and in its bulletin, and MoMo's own pages."""

import datetime as dt
import shutil

import polars as pl
import pytest

from core.base.i18n import Translator
from core.baselines import weekly_excess
from core.bulletin import bulletin, html_file, workbook_file
from core.domain.selection import Selection
from core.domain.weeks import Week
from core.findings.early_signal import early_signal
from core.findings.week_figures import WeekFigures
from core.ingest.files import import_files
from core.present.week import early_signal_line
from tests.pages.app import charts, open_page, words
from tests.standin import momo

SPAINS_LAST, LAST = Week(2021, 30), Week(2021, 40)
# The sample's regions, by INE's numbers, and Aragon. Madrid ends high, and Catalonia low.
LAST_WEEK = {13: 2.0, 9: 0.5, 18: 1.0, 5: 1.0, 2: 1.0}


@pytest.fixture(scope="module")
def both(sample, built_once):
    def build(path):
        rows = momo.days(dt.date(2015, 1, 1), LAST.sunday, provinces=0)
        number = pl.col("cod_ine_ambito")
        factor = pl.when(pl.col("fecha_defuncion") >= LAST.monday).then(
            number.replace_strict(LAST_WEEK, return_dtype=pl.Float64)
        )
        rows = rows.filter(number.is_in(list(LAST_WEEK))).with_columns(
            pl.col("defunciones_observadas") * factor.otherwise(1)
        )
        (file := path.with_suffix(".csv")).write_bytes(momo.csv(rows))
        shutil.copyfile(sample.path, path)
        import_files(file, store=path)

    return built_once("with_momo", build)


def line(store, week=SPAINS_LAST, **selected):
    signal = early_signal(WeekFigures(store, Selection(**selected), week))
    return signal and early_signal_line(Translator(), signal)


def against_seasonal(store, **selected):
    rows = weekly_excess(store, Selection("momo", **selected), [2021]).filter(week=LAST.week)
    return rows.select("observed", "expected").row(0)


def test_it_is_the_same_selection_against_momos_own_baseline(both):
    selected = {"regions": "ES30", "sex": "F", "ages": "75+"}
    deaths, expected = against_seasonal(both, **selected)
    assert line(both, **selected) == (
        f"Early signal, provisional, for 2021-W40 (to 10 Oct 2021): already {deaths:,.0f} deaths "
        f"against {expected:,.0f} expected, far above the range. Source: ISCIII (MoMo)."
    )
    deaths, _ = against_seasonal(both, regions=["ES30", "ES51", "ES63", "ES70"])
    assert f" {deaths:,.0f} deaths" in line(both)


def test_a_low_week_is_no_good_news(both):
    assert "too early to tell" in line(both, regions="ES51")


def test_ages_that_momo_lacks_are_explained(both):
    assert "only in the groups 0-14, 15-44, 45-64, 65-74, 75-84 and 85+" in line(both, ages="80+")


def test_there_is_none_beside_an_earlier_week_or_another_dataset(both, sample):
    assert line(both, SPAINS_LAST.plus(-1)) is None
    assert line(both, LAST, dataset="momo") is None
    assert line(sample) is None


def test_a_few_regions_or_an_older_week_never_pass_for_it(use, sample, load):
    use(sample)
    store = load("dataset,region,year,week,deaths\nmomo,ES30,2021,40,900\nmomo,ES51,2021,30,800")
    assert (line(store), line(store, regions="ES51")) == (None, None)
    assert "900 deaths so far, with too few earlier years" in line(store, regions="ES30")


def test_the_front_page_and_the_bulletin_carry_it(use, both):
    use(both)
    assert line(both) in words(open_page("overview"))
    made = bulletin(Translator(), WeekFigures(both, Selection(), SPAINS_LAST))
    assert line(both) in html_file(made).decode()
    sheet = pl.read_excel(workbook_file(made), sheet_name="early signal")
    assert sheet.select("dataset", "week", "provisional").rows() == [("momo", 40, True)]


@pytest.mark.parametrize("name", ["overview", "mortality", "excess", "life_expectancy", "alerts"])
def test_momos_own_pages_draw_and_give_credit(use, both, name):
    use(both)
    app = open_page(name, dataset="momo", region="ES30")
    assert charts(app)
    assert "ISCIII" in words(app)
