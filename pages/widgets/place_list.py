"""The list from which one place is chosen: the whole, one of its regions, or a province."""

from itertools import chain

from core.domain.regions import folded
from core.domain.selection import Selection
from core.query.catalog import datasets

from . import controls, filters, view
from .bar import Bar
from .page import Page
from .places import Places

Place = tuple[str, str]
"""A dataset, and the view's code for its regions, which is empty for all of them."""


def place(page: Page, bar: Bar) -> tuple[str, ...] | None:
    """The place's regions, from a list that even a phone keeps in sight. None stands for all.

    A sum of several regions is chosen among the folded filters.
    """
    with bar.more():
        codes = filters.chosen_regions(page)
    with bar.always():
        _place_list(page, codes)
    return codes


def place_and_people(page: Page, bar: Bar) -> Selection:
    """The `place`, and then the ages and the sex."""
    codes = place(page, bar)
    with bar.main():
        return filters.people_in(page, codes)


def _place_list(page: Page, codes: tuple[str, ...] | None) -> None:
    places, shown = _places(page), (page.dataset_name, ",".join(codes or ()))
    if shown not in places:  # such as a sum of regions
        places = {shown: _name_of_other(page, codes)} | places
    by_code = {":".join(place): place for place in places}

    def go(code: str) -> None:
        dataset, region = by_code[code]
        if dataset != page.dataset_name:
            view.change(dataset=dataset, within=None, focus=None)
        if by_code[code] != shown:
            view.change(region=region or None, focus=None)

    options = {code: places[place] for code, place in by_code.items()}
    # A new widget for each dataset: a browser would send back a label that the next one lacks.
    name = f"place in {page.dataset_name}"
    controls.steering_list(page.t("place.label"), name, options, ":".join(shown), go, width=210)


def _places(page: Page) -> dict[Place, str]:
    """The whole, and then the regions and any provinces together, in alphabetical order."""
    t, data, levels = page.t, page.dataset, Places(page, keep={})
    coarse, fine = levels.levels
    if coarse and fine:
        stored = datasets(page.store).get(coarse.name)  # the simulation keeps them elsewhere
        codes = stored.regions if stored else coarse.listed
        top, names = coarse, {(coarse.name, code): t(coarse.region_name(code)) for code in codes}
        for code in chain(*levels.parents.values()):
            names[fine.name, code] = t("maps.province", name=fine.region_name(code))
    else:
        top = data.declared
        names = {(data.name, code): t(region.name) for code, region in data.regions.items()}
    whole = {} if top.of_countries else {(top.name, ""): t("filter.all_regions")}
    if top.whole and sum(dataset == top.name for dataset, _ in names) == len(top.listed):
        whole = {(top.name, ""): t(top.whole)}
    return whole | dict(sorted(names.items(), key=lambda item: folded(item[1].replace(" ", ""))))


def _name_of_other(page: Page, codes: tuple[str, ...] | None) -> str:
    """The name of a choice that the list lacks. It must differ from all those that it has."""
    t, declared = page.t, page.dataset.declared
    if not codes:
        return t("filter.choose") if codes == () else t(declared.each or declared.label)
    if len(codes) == 1:  # a province that is a whole community
        return t("maps.province", name=page.dataset.regions[codes[0]].name)
    return t("place.sum", count=len(codes))
