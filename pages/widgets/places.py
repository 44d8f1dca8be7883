"""Which regions the map shows: a whole dataset, or the provinces of one community.

The view holds that community as `within`, and the region whose series is on show as `focus`.
"""

from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain

import streamlit as st

from core.base.settings import program
from core.charts import maps
from core.domain.datasets import Declaration
from core.domain.regions import folded
from core.query.catalog import datasets, on_offer

from . import controls, view
from .page import Page, plain

Codes = dict[str, str | None]
_list = partial(controls.steering_list, label_visibility="collapsed")


@dataclass(frozen=True)
class Places:
    page: Page
    keep: Codes
    """Choices whose default could differ at the other level."""

    @cached_property
    def levels(self) -> tuple[Declaration | None, Declaration | None]:
        """The datasets of communities and of provinces that are on offer, if either is shown."""
        declared, offered = self.page.dataset.declared, on_offer(self.page.store)
        fine = self._finer or declared
        if not fine.parent or fine.name not in offered:
            return None, None
        return fine.parent if fine.parent.name in offered else None, fine

    @cached_property
    def parents(self) -> dict[str, tuple[str, ...]]:
        """The communities that open on several provinces, with those."""
        _, fine = self.levels
        if not fine:
            return {}
        stored = datasets(self.page.store).get(fine.name)  # the simulation keeps them elsewhere
        several = {code: parts for code, parts in fine.parts.items() if len(parts) > 1}
        return {code: several[code] for code in (stored.parents if stored else several)}

    @property
    def _finer(self) -> Declaration | None:
        """Not for another source's communities, whose deaths are not those of the provinces."""
        declared = self.page.dataset.declared
        return declared.finer if declared.finer and declared.finer.parent == declared else None

    @property
    def within(self) -> str:
        return controls.chosen("within", ["", *self.page.dataset.parents])

    @property
    def only(self) -> tuple[str, ...]:
        """The regions on show, or none for all."""
        return self.page.dataset.declared.parts.get(self.within, ())

    @property
    def name(self) -> str:
        """Of the community on show."""
        return self._by_province(self.page.dataset.declared, self.within)

    @property
    def focus(self) -> str:
        """At first, the region chosen on the other pages, if that is a single one."""
        codes = ["", *(self.only or self.page.dataset.regions)]
        return controls.chosen("focus", codes, controls.chosen("region", codes))

    def choose_area(self) -> maps.Outline | None:
        """Draw the controls that lead to another map, and return this one's outlines."""
        t, data = self.page.t, self.page.dataset
        name = maps.outlines_for(data.name, data.regions)
        if name == "world":  # on which Europe's countries are too small to tell apart
            extents = {name: t(f"maps.{name}") for name in ("world", "europe")}
            name = controls.buttons(
                t("maps.extent"), "extent", extents, label_visibility="collapsed"
            )
        coarse, fine = self.levels
        if fine:
            self._area_list(coarse, fine)
        return maps.Outline(name, self.only) if name else None

    def choose_focus(self) -> None:
        """A list of the regions, in which a province can be found from either level."""
        t, (_, fine) = self.page.t, self.levels
        regions = self.page.dataset.regions
        names = {code: t(region.name) for code, region in regions.items()}
        if fine and self._finer:
            for code in chain(*self.parents.values()):
                names[code] = t("maps.province", name=fine.region_name(code))
        hint = t("maps.find" if fine and self._finer else "maps.click")
        options = {"": hint} | dict(sorted(names.items(), key=lambda item: folded(item[1])))
        # A new widget for each dataset: a browser would send back a label that the next one lacks.
        _list(
            t("maps.focus"), f"focus in {self.page.dataset_name}", options, self.focus, self._find
        )

    def on_click(self, region: str | None) -> None:
        """A community with several provinces opens on them; any other region comes into focus."""
        _, fine = self.levels
        if fine and region in self.parents:
            self._go(fine, within=region)
        else:
            view.change(focus=region)

    def other_level(self, hint: str) -> None:
        """A button that leads from communities to provinces, or back, if both are on offer."""
        coarse, fine = self.levels
        if coarse and fine:
            other = coarse if self.page.dataset_name == fine.name else fine
            label = self.page.t(other.each or other.label)
            controls.shortcut(label, hint, dataset=other.name, region=None, **self.keep)

    def how_to_get_provinces(self) -> None:
        finer, (_, fine) = self._finer, self.levels
        if finer and not fine:
            command = f"{program()} update --dataset {finer.name}"
            st.caption(f"{plain(self.page.t('maps.no_provinces'))} `{command}`")

    def _area_list(self, coarse: Declaration | None, fine: Declaration) -> None:
        t = self.page.t
        wholes = {data.name: data for data in (coarse, fine) if data}
        parts = {code: self._by_province(fine, code) for code in self.parents}
        options = {name: t(d.each or d.label) for name, d in wholes.items()}
        options |= dict(sorted(parts.items(), key=lambda item: item[1]))

        def go(code: str) -> None:
            self._go(wholes.get(code, fine), within=code if code in parts else None)

        if self.within:
            back, icon = (coarse or fine,), ":material/arrow_back:"
            st.button(t("maps.back"), on_click=self._go, args=back, icon=icon)
        _list(t("maps.extent"), "within", options, self.within or self.page.dataset_name, go)

    def _find(self, region: str) -> None:
        _, fine = self.levels
        if not fine or region in ("", *(self.only or self.page.dataset.regions)):
            view.change(focus=region)
            return
        parent = next((code for code in self.parents if region in self.parents[code]), None)
        self._go(fine, within=parent, focus=region)

    def _go(self, data: Declaration, within: str | None = None, focus: str | None = None) -> None:
        view.change(dataset=data.name, within=within, focus=focus, region=None, **self.keep)

    def _by_province(self, fine: Declaration, parent: str) -> str:
        return self.page.t("maps.by_province", name=fine.parent_name(parent))
