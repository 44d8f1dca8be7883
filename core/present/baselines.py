"""Which baseline a figure is measured against, and the warning on one that lies far back."""

from ..base.i18n import Text, Translator, say
from ..domain.baselines import Method
from ..domain.columns import ReferencesUsed
from ..domain.periods import format_numbers
from ..findings.ageing import Ageing


def baseline_settings(t: Translator, method: Method, reference: ReferencesUsed) -> str:
    """The baseline with its reference years."""
    key = "excess.against_several" if len(reference.distinct) > 1 else "excess.against"
    years = format_numbers(reference.years).replace(",", ", ")
    return t(key, baseline=method.baseline, years=years)


def ageing_warning(ageing: Ageing | None) -> Text | None:
    """That a mean of years far back overstates the excess, with any figure of the model's."""
    if ageing is None:
        return None
    facts = {
        "years": format_numbers(ageing.years),
        "reference": format_numbers(ageing.reference.years),
    }
    if (modelled := ageing.modelled) is None:
        return say("basis.ageing", **facts)
    facts["model"] = format_numbers(modelled.reference.years)
    if modelled.several_regions:
        return say("basis.ageing_each", **facts)
    key = "period.ageing_figures" if modelled.of_periods else "basis.ageing_figures"
    figures = {"mean": modelled.over_mean, "modelled": modelled.over_model}
    return say(key, count=modelled.rows, **figures, **facts)
