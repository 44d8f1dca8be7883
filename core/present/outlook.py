"""An outlook in words, which always say that it is no count."""

from ..base.i18n import Text, Translator, say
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
    week, used = Week(row["year"], row["week"]), say(f"outlook.used.{row['temperature_used']}")
    return t("outlook.line", **{**row, "week": week, "used": used})


def outlook_meaning(t: Translator, found: WeekOutlook | NoOutlook | None) -> str:
    """The `outlook_notes` as one paragraph, which is empty if there is no outlook."""
    return " ".join(map(t, outlook_notes(found.basis))) if isinstance(found, WeekOutlook) else ""


def outlook_notes(basis: OutlookBasis) -> list[Text]:
    """What an outlook is, and which temperatures it used."""
    used = [say(f"outlook.used.{kind}") for kind in basis.temperatures_used]
    return [
        say("outlook.meaning", last=basis.last_reported or say("outlook.each_last")),
        say("outlook.made", used=used),
        *model_credits(basis.temperature_sources),
    ]
