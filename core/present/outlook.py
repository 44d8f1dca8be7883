"""An outlook in words, which always say that it is no count."""

from ..base.i18n import Text, Translator, say
from ..domain.columns import Row
from ..domain.weeks import Week
from ..findings.outlook import OutlookBasis, WeekOutlook
from ..outlook.table import NoOutlook
from .temperatures import model_credits


def outlook_line(t: Translator, found: WeekOutlook | NoOutlook | None) -> str:
    """The figure for today's week, or why there is none. It is empty if none is to be expected."""
    if found is None:
        return ""
    if isinstance(found, NoOutlook):
        briefly = {"too_old": t("outlook.too_old"), "up_to_date": ""}
        return briefly.get(found.cause, t(found.text))
    row = found.today
    week = Week(row["year"], row["week"])
    return t("outlook.line", **{**row, "week": week, "used": made_with(row)})


def made_with(row: Row) -> Text:
    """Which temperatures one week's outlook used, and whether it used hospital admissions."""
    used = say(f"outlook.used.{row['temperature_used']}")
    return say("outlook.and_admissions", used=used) if row["admissions_used"] else used


def outlook_meaning(t: Translator, found: WeekOutlook | NoOutlook | None) -> str:
    """The `outlook_notes` as one paragraph, which is empty if there is no outlook."""
    return " ".join(map(t, outlook_notes(found.basis))) if isinstance(found, WeekOutlook) else ""


def outlook_notes(basis: OutlookBasis) -> list[Text]:
    """What an outlook is, and what it was made with."""
    used = [say(f"outlook.used.{kind}") for kind in basis.temperatures_used]
    return [
        say("outlook.meaning", last=basis.last_reported or say("outlook.each_last")),
        say("outlook.made", used=used),
        *([say("outlook.admissions")] if basis.uses_admissions else []),
        *model_credits(basis.temperature_sources),
    ]
