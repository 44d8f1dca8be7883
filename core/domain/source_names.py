"""What readers call the source of some stored figures."""

from ..base.i18n import Text, catalogue, say


def source_name(source: str) -> Text:
    """A source that has no phrase, such as a user's file, goes by its own name."""
    return say(f"source.{source}") if f"source.{source}" in catalogue() else Text(source, source)
