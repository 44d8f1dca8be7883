"""A stated reading in words, for those who have no use for its flags."""

from ..base.i18n import Translator
from ..domain.stated_reading import IGNORE, SETTINGS, StatedReading


def described(t: Translator, reading: StatedReading) -> str:
    """As in `“Total”: deaths; only the rows where “Type” is “Weighted”`."""
    parts = [t("stated_form.says.across", role=role_name(t, role)) for role in reading.across]
    parts += [
        t("stated_form.says.column", header=header, role=role_name(t, role))
        for role, header in reading.columns
    ]
    parts += [t("stated_form.says.where", header=h, value=value) for h, value in reading.where]
    parts += [
        t(f"stated_form.value.{name}.{value}")
        if SETTINGS[name]
        else t(f"stated_form.says.{name}", value=value)
        for name, value in reading.settings
    ]
    sentence = "; ".join(parts)
    return sentence[:1].upper() + sentence[1:]


def role_name(t: Translator, role: str) -> str:
    return t("upload.left_out" if role == IGNORE else f"file.role.{role}")
