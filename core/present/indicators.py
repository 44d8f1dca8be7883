"""An indicator in words: its title, its settings, and its latest figure."""

from collections.abc import Iterable, Sequence

from ..base.i18n import Translator, catalogue
from ..domain.columns import Row
from ..domain.periods import format_numbers
from ..domain.weeks import Week
from ..indicators.declarations import DEFAULT_REFERENCE, Metric, Options
from ..indicators.decomposition import Difference
from ..query.resolution import ResolvedSelection
from .answers import answer_sentence, days_of_row, interval_notes, people, status_in_words
from .region_situations import regions_verdict, situation_label


def indicator_title(t: Translator, metric: Metric, options: Options) -> str:
    if "age" not in metric.needs:
        return t(metric.label)
    return t(
        "caption.at_age" if options.age else "caption.at_birth", name=metric.label, age=options.age
    )


def indicator_settings(
    t: Translator, metric: Metric, options: Options, years: Iterable[int] = ()
) -> str:
    """What the values of these years are measured against, or on."""
    if "reference" in metric.needs:
        return t("caption.against", years=format_numbers(options.reference or DEFAULT_REFERENCE))
    if metric.is_excess:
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


def indicator_answer(
    t: Translator,
    resolved: ResolvedSelection,
    metric: Metric,
    latest: Sequence[Row],
    *,
    age: int = 0,
    place: str = "",
) -> str:
    """One region's figure or, of several, the two extremes. `latest` is from `latest_values`."""
    who = people(t, resolved, place)
    if not latest:
        return t("answer.none", who=who)
    low, high = latest[0], latest[-1]
    figure, high_notes = _figure(t, metric, high, age), _value_notes(t, metric, high)
    if len(latest) == 1:
        who = people(t, resolved, high["region_name"])
        return answer_sentence(t, who, _when(t, high), figure, high_notes)
    if "situation" in high:
        counts, untold = regions_verdict(t, latest, len(resolved.regions) + len(resolved.left_out))
        status = [status_in_words(t, *latest)]
        return f"{answer_sentence(t, who, _when(t, high), counts, status)} {untold}".strip()
    if len(latest) < len(resolved.regions) + len(resolved.left_out):
        who = t("answer.some_known", who=who, count=len(latest))
    if metric.neutral is not None and "lower" in high:
        return _beyond_chance(t, who, metric, latest)
    return t(
        "answer.extremes",
        who=who,
        when=_when(t, high),
        high=high["region_name"],
        figure=figure,
        high_notes="; ".join(high_notes),
        low=low["region_name"],
        value=t.number(low["value"], metric.format),
        low_notes="; ".join(_value_notes(t, metric, low)),
    )


def difference_answer(t: Translator, title: str, found: Difference) -> str:
    """How far two life expectancies are apart, and which age group accounts for most of that."""
    sentence = t(
        "life.difference_sentence" if found.before != found.after else "life.no_difference",
        this=found.this_name,
        other=found.other_name,
        before=found.before,
        after=found.after,
        change=found.after - found.before,
        **found.largest,
    )
    # Every age group's row has the status of the two life tables.
    return f"{title}. {sentence.removesuffix('.')} ({status_in_words(t, found.largest)})."


def _beyond_chance(t: Translator, who: str, metric: Metric, latest: Sequence[Row]) -> str:
    """The highest excess is most often a small region's chance, so this counts the clear ones."""
    with_limits = [row for row in latest if row["lower"] is not None]
    above = [row for row in with_limits if row["lower"] > metric.neutral]
    below = [row for row in with_limits if row["upper"] < metric.neutral]
    key = "answer.beyond" if above or below else "answer.within"
    figure = t(key, count=len(above), of=len(latest), below=len(below))
    sentence = answer_sentence(t, who, _when(t, latest[-1]), figure, [status_in_words(t, *latest)])
    if not above:
        return sentence
    highest = above[-1]
    (interval,) = interval_notes(t, highest, metric.format)
    value = t.number(highest["value"], metric.format)
    most = t("answer.most", name=highest["region_name"], value=value, interval=interval)
    return f"{sentence} {most}"


def _figure(t: Translator, metric: Metric, row: Row, age: int) -> str:
    """An indicator without a phrase of its own is named by its label."""
    key = f"answer.of.{metric.name}"
    return t(
        key if key in catalogue() else "answer.of.any",
        count=row["value"],
        value=t.number(row["value"], metric.format),
        label=metric.label,
        at=t("filter.at_age" if age else "filter.at_birth", age=age).lower(),
    )


def _when(t: Translator, row: Row) -> str:
    """A period's figure is dated by a week if it is that week's, as a life expectancy is."""
    return t(Week(row["year"], row["week"]).label) if "week" in row else days_of_row(t, row)


def _value_notes(t: Translator, metric: Metric, row: Row) -> list[str]:
    """The value's interval, its status, and any doubt that the status does not state already."""
    if "situation" in row:
        return [situation_label(t, row), status_in_words(t, row)]
    doubts = [t(f"map.doubt.{row['doubt']}")] if row["doubt"] and not row.get("unreliable") else []
    return [*interval_notes(t, row, metric.format), status_in_words(t, row), *doubts]
