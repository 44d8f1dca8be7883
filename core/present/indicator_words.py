"""An indicator with its options, in words."""

from collections.abc import Iterable

from ..base.i18n import Translator
from ..domain.periods import format_numbers
from ..indicators.declarations import DEFAULT_REFERENCE, Metric, Options


def title(t: Translator, metric: Metric, options: Options) -> str:
    if "age" not in metric.needs:
        return t(metric.label)
    return t(
        "caption.at_age" if options.age else "caption.at_birth", name=metric.label, age=options.age
    )


def settings(t: Translator, metric: Metric, options: Options, years: Iterable[int] = ()) -> str:
    """What the values of these years are measured against, or on."""
    if "reference" in metric.needs:
        return t("caption.against", years=format_numbers(options.reference or DEFAULT_REFERENCE))
    if "window" in metric.needs:
        averaged = {format_numbers(options.averaged_years(year)) for year in years}
        if len(averaged) == 1:
            return t("caption.against_mean", years=averaged.pop())
        moving = t("caption.against_window", count=options.window)
        after = [year for year in years if options.averaged_years(year)[-1] < year - 1]
        fixed = format_numbers(options.before_pandemic)
        return (
            t("caption.but_for", usual=moving, fixed=fixed, years=format_numbers(after))
            if after
            else moving
        )
    if "age" in metric.needs and options.exposure == "end-week":
        return t("caption.end_week")
    return ""
