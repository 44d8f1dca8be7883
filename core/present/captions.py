"""The words that travel with a chart or a table: what it is, of whom, and from where."""

from dataclasses import dataclass, replace

from ..base.i18n import Text, Translator
from ..domain.ages import format_ages
from ..findings.basis import Basis
from .basis import basis_warnings, credit_line, totals_only_note
from .edition import edition


@dataclass(frozen=True)
class Caption:
    title: str
    selection: str
    source: str
    """The credit, and which kinds of unsettled figures are shown."""
    simulated: bool
    warnings: tuple[str, ...] = ()
    """What a reader must know before quoting the figures."""
    edition: str = edition(Translator())
    """The program's version and the data's date. Only downloads show it."""
    place: str = ""
    """The part of `selection` that names the regions."""

    @property
    def lines(self) -> tuple[str, ...]:
        return self.title, self.selection, *self.warnings, self.source, self.edition

    def per(self, t: Translator, per: str | None) -> "Caption":
        """Say so if the figures are by month, quarter or year."""
        if per is None:
            return self
        return replace(self, selection=f"{t(f'period.each.{per}')} · {self.selection}")

    def of_place(self, name: str) -> "Caption":
        """The same with another name for the regions, such as that of their community."""
        return replace(self, selection=self.selection.replace(self.place, name, 1), place=name)

    def with_warning(self, t: Translator, warning: Text | None) -> "Caption":
        return replace(self, warnings=(*self.warnings, t(warning))) if warning else self


def caption_for(
    t: Translator, basis: Basis, title: str, *details: str, with_ages: bool = True
) -> Caption:
    """The caption of some rows of a selection. `details` follow its regions, sex and ages."""
    resolved, periods = basis.resolved, basis.credit.periods
    selection, simulated = resolved.selection, resolved.dataset.simulated
    ages = format_ages(selection.ages).replace(",", ", ")
    parts = [
        t(resolved.name),
        t(f"sex.{selection.sex}_of"),
        t("selection.ages" if ages else "selection.all_ages", ages=ages) if with_ages else "",
        *details,
        t("status.partial") if periods and periods.all_partial else "",
    ]
    source = credit_line(t, basis.credit)
    if basis.totals_beyond:
        source = f"{source} {t(totals_only_note(basis.totals_beyond))}"
    return Caption(
        t("caption.simulated", title=title) if simulated else title,
        " · ".join(filter(None, parts)),
        source,
        simulated,
        tuple(map(t, basis_warnings(basis))),
        edition(t, resolved.last.sunday, basis.stored_on),
        place=t(resolved.name),
    )
