"""The one exception that users are meant to see."""

from .i18n import Text, say


class MonitorError(Exception):
    """A request or an input that cannot be served, with a sentence saying why."""

    def __init__(self, key: str, /, **values: object) -> None:
        self.key = key
        self.text: Text = say(key, **values)
        super().__init__(self.text.en)
