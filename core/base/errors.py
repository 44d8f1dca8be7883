"""The errors that users are meant to see. Each is one of three kinds.

Code catches only the kind that it can answer. A table that can do without one of its parts catches
`NoData`, so that a damaged store is never shown as a gap in the data.
"""

from .i18n import Text, say


class MonitorError(Exception):
    """A request or an input that cannot be served, with a sentence saying why.

    `key` names the sentence's phrase, and `values` fill its blanks.
    """

    def __init__(self, key: str, /, **values: object) -> None:
        self.key = key
        self.text: Text = say(key, **values)
        super().__init__(self.text.en)


class NoData(MonitorError):
    """The request makes sense, but the stored data do not allow an answer."""


class BadRequest(MonitorError):
    """An argument, a flag or a file is mistaken, or asks for what is not allowed."""


class Failure(MonitorError):
    """Something that should have worked did not, such as the store, the disk or a download."""
