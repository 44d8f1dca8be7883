"""The server's folders, and what is wrong with its store, are for the owner and the log."""

import logging
import re
import sys
import tempfile
from functools import cache, lru_cache
from pathlib import Path

import platformdirs

from core.base.errors import MonitorError
from core.base.i18n import Text, say
from core.base.settings import APP_NAME, ROOT, store_path
from core.store.schema import StoreDamaged

from .owner_gate import is_owner

_log = logging.getLogger(__name__)
_SEPARATORS = r"[\\/]+"  # an error's message may double Windows's backslashes
_FOLDERS_BELOW = rf"(?:{_SEPARATORS}[^\s\\/'\"]+(?=[\\/]))*"


def explanation(error: MonitorError) -> Text:
    """An error's sentence. For a damaged store it quotes the database, so a visitor has another."""
    if not isinstance(error, StoreDamaged) or is_owner():
        return error.text
    _log_once(str(error))
    return say("visitors.store_damaged")


def without_paths(text: str) -> str:
    """For a visitor, a text that names files of the server keeps only the last part of each path.

    This works on the finished text, because paths also come within the system's own messages, and
    in sentences that an update has saved.
    """
    folders = _folders(store_path())
    if not folders.search(text) or is_owner():
        return text
    _log_once(text)
    first_line = text.partition("\n")[0]  # DuckDB goes on to quote its query, or its own stack
    return folders.sub("…", first_line)


@cache
def _folders(store: Path) -> re.Pattern[str]:
    """Matches the folders of a path, if it starts where the app keeps or reads anything."""
    places = [store.parent, ROOT, Path(sys.prefix), Path(tempfile.gettempdir())]
    places.append(platformdirs.user_cache_path(APP_NAME))
    names = {str(form) for place in places for form in (place, place.resolve()) if form.name}
    starts = (
        _SEPARATORS.join(map(re.escape, re.split(_SEPARATORS, name)))
        for name in sorted(names, key=len, reverse=True)
    )
    return re.compile(rf"(?<![\w.-])(?:{'|'.join(starts)})(?![\w-]){_FOLDERS_BELOW}")


@lru_cache(maxsize=100)
def _log_once(text: str) -> None:
    """Every run of every page meets the same fault again."""
    _log.warning("A visitor was shown less than this: %r", text)
