"""The filters that all pages share."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

import streamlit as st

from core.domain.ages import format_ages, merged, parse_ages, tiles, within
from core.domain.baselines import DEFAULT_METHOD
from core.domain.periods import ALL_TIME, Period, format_numbers, parse_weeks, parse_years
from core.domain.regions import folded
from core.domain.selection import SEXES, Selection
from core.domain.spans import MONTHS_IN, Dates
from core.domain.weeks import Week
from core.indicators import Metric, Options, metrics
from core.indicators.declarations import DEFAULT_REFERENCE, EXPOSURES, WINDOWS
from core.indicators.life_table import life_ages
from core.indicators.modelled import modelled_metrics
from core.indicators.reported import latest_deaths
from pages.hosting.streamlit_types import Container

from . import controls, view
from .page import Page, plain
from .spans import one_span


def row() -> Container:
    """A line of controls that wraps on a narrow screen."""
    return st.container(horizontal=True, vertical_alignment="bottom")


def selection(
    page: Page, *, regions: bool = True, ages: bool = True, compare: bool = True, prefix: str = ""
) -> Selection:
    """Regions, ages and sex. With a `prefix`, a second selection beside the shared one."""
    codes = chosen_regions(page, prefix) if regions else None
    picked = replace(people_in(page, codes, ages=ages, prefix=prefix), by_region=not regions)
    return side_by_side(page, picked, prefix) if regions and compare else picked


def people_in(
    page: Page, codes: tuple[str, ...] | None, *, ages: bool = True, prefix: str = ""
) -> Selection:
    """The ages and the sex, in regions that are chosen elsewhere."""
    t = page.t
    bands = _ages(page, prefix) if ages and page.dataset.bands else ""
    sexes = {sex for region in page.dataset.regions.values() for sex in region.sexes}
    options = {sex: t(f"sex.{sex}") for sex in SEXES if sex in sexes}
    sex = next(iter(options))
    if len(options) > 1:
        sex = controls.buttons(t("column.sex"), f"{prefix}sex", options, help=t("filter.sex_help"))
    return Selection(page.dataset_name, codes, sex, bands)


def side_by_side(page: Page, picked: Selection, prefix: str = "") -> Selection:
    """Several regions each on its own, or summed."""
    if len(page.dataset.regions if picked.regions is None else picked.regions) < 2:
        return picked
    label, hint = page.t("filter.compare"), page.t("filter.compare_help")
    return replace(picked, by_region=controls.toggle(label, f"{prefix}compare", help=hint))


class When(NamedTuple):
    per: str
    """A row is a week, a month, a quarter or a year, or a single `span`."""
    period: Period | Dates


def when(page: Page, picked: Selection, *, whole: bool = False) -> When:
    """How long each figure's period is, and which ones to show: the `whole` time, or a choice."""
    labels = {name: page.t(f"period.per.{name}") for name in ("week", *MONTHS_IN, "span")}
    per = controls.select(page.t("period.by"), "per", labels, help=page.t("period.help"), width=150)
    if per == "span":
        return When(per, one_span(page, latest_deaths(page.store, picked)).dates)
    if per == "week":
        return When(per, ALL_TIME if whole else period(page))
    return When(per, Dates(per=per, years=() if whole else years(page)))


def period(page: Page) -> Period:
    label = page.t("filter.weeks")
    return Period(years(page), controls.span(label, "weeks", range(1, 54), parse_weeks, width=160))


def years(
    page: Page, default: Iterable[int] = (), prefix: str = "", resets: Sequence[str] = ()
) -> tuple[int, ...]:
    """At first all years, or those of the `default`."""
    held = page.dataset.years
    default = tuple(year for year in default if year in held)
    return controls.span(
        page.t("filter.years"),
        f"{prefix}years",
        held,
        parse_years,
        default,
        resets=resets,
        width=190,
    )


def indicator(page: Page, default: str = "deaths") -> Metric:
    """The front page's excess comes before that over a plain mean."""
    first, *others = metrics().values()
    offered = {metric.name: metric for metric in (first, *modelled_metrics(), *others)}
    labels = {name: page.t(metric.label) for name, metric in offered.items()}
    return offered[controls.select(page.t("filter.indicator"), "metric", labels, default)]


def options(page: Page, metric: Metric, picked: Selection) -> Options:
    """The settings that this indicator takes."""
    t = page.t
    if "age" in metric.needs:
        return Options(age=life_age(page, picked), exposure=exposure(page))
    if "window" in metric.needs:
        label, hint = t(DEFAULT_METHOD.baseline.label), t("basis.to_model_help")
        modelled = "baseline-excess" if metric.neutral == 0 else "baseline-excess-share"
        controls.shortcut(label, hint, metric=modelled, baseline=None, reference=None)
        hint = t("filter.window_help")
        window = controls.number(t("filter.window"), "window", WINDOWS, 5, help=hint, width=190)
        return Options(window, reference_years(page, t("filter.reference_moving")))
    if "reference" in metric.needs:
        first = page.resolved(picked).first  # data that start later use what they have
        usual = tuple(y for y in DEFAULT_REFERENCE if Week(y, 1) >= first) or DEFAULT_REFERENCE
        return Options(reference=reference_years(page, format_numbers(usual)) or usual)
    return Options()


def life_age(page: Page, picked: Selection) -> int:
    ages = {
        str(age): page.t("filter.at_age", age=age) if age else page.t("filter.at_birth")
        for age in life_ages(page.store, picked)
    }
    return int(controls.select(page.t("column.age"), "age", ages, width=130))


def exposure(page: Page) -> str:
    t = page.t
    labels = {name: t(f"exposure.{name}") for name in EXPOSURES}
    return controls.buttons(
        t("column.exposure"), "exposure", labels, help=t("filter.exposure_help")
    )


def reference_years(page: Page, placeholder: str, name: str = "reference") -> tuple[int, ...]:
    """Any set of the dataset's years; empty leaves the choice to the method."""
    label, hint = page.t("filter.reference"), page.t("filter.reference_help")
    return some_years(label, name, page.dataset.years, placeholder, hint)


def some_years(
    label: str, name: str, offered: Sequence[int], placeholder: str, hint: str
) -> tuple[int, ...]:
    years = tuple(year for year in controls.parsed(name, parse_years) or () if year in offered)
    controls.several(
        label,
        name,
        {str(year): str(year) for year in reversed(offered)},
        [str(year) for year in years],
        lambda codes: format_numbers(map(int, codes)) or None,
        placeholder=placeholder,
        help=hint,
        width=300,
    )
    return years


def chosen_regions(page: Page, prefix: str = "") -> tuple[str, ...] | None:
    """Any set of regions. None stands for all of them."""
    t, data, name = page.t, page.dataset, f"{prefix}region"
    names = {code: t(region.name) for code, region in data.regions.items()}
    text = view.current().get(name)
    asked = [text] if text in names else [c for c in (text or "").split(_separator(names)) if c]
    asked = [code for one in asked for code in data.codes_named(one)]
    codes = list(dict.fromkeys(code for code in asked if code in names))
    offered = names | {code: t(label) for code, label in data.parents.items()}
    if unknown := [code[:40] for code in asked if code not in names]:
        _ignored(page, ", ".join(unknown[:3]))
    if data.declared.of_countries and not codes and text != "":
        codes = list(data.default_regions)
    controls.several(
        t("filter.countries" if data.declared.of_countries else "filter.regions"),
        name,
        dict(sorted(offered.items(), key=lambda item: folded(item[1].replace(" ", "")))),
        codes,
        lambda picked: (
            _separator(names).join(picked) or ("" if data.declared.of_countries else None)
        ),
        placeholder=t("filter.choose" if data.declared.of_countries else "filter.all_regions"),
        help=t("filter.regions_help"),
        width=195,
    )
    return tuple(codes) if codes or data.declared.of_countries else None


def _separator(names: dict[str, str]) -> str:
    """A user's own regions can have commas in their codes."""
    return "\n" if any("," in code for code in names) else ","


def _ages(page: Page, prefix: str) -> str:
    """Broad groups are offered beside the stored bands, and the fewest that fit are shown."""
    t, name, bands = page.t, f"{prefix}ages", page.dataset.bands
    asked = controls.parsed(name, parse_ages) or ()
    ages = tuple(span for span in asked if merged(within(bands, [span])) == (span,))
    if view.current().get(name, "") not in ("", "all") and (not ages or ages != asked):
        _ignored(page, view.current()[name][:40])
    broad = [span for text in ("0-14", "15-64", "65+", "85+") for span in parse_ages(text)]
    offered = [*(span for span in broad if tiles(bands, (span,))), *bands, *ages]
    controls.several(
        t("filter.ages"),
        name,
        {str(band): str(band) for band in offered},
        [str(span) for span in ages],
        lambda picked: format_ages(parse_ages(",".join(picked))) or None,
        placeholder=t("filter.all_ages"),
        help=t("filter.ages_help"),
        select_all=False,
        width=165,
    )
    return format_ages(ages)


def _ignored(page: Page, text: str) -> None:
    st.toast(plain(page.t("notice.ignored", text=text)), icon=":material/link_off:")
