"""How long the server keeps a file between building it and the browser's request for it.

Streamlit drops it when any two pages have run. On a busy server that is before the browser has
asked, and on an idle one never, however many files are built.
"""

import logging
import threading
from contextlib import suppress

from cachetools import TTLCache
from streamlit import runtime
from streamlit.runtime.scriptrunner import get_script_run_ctx

KEPT_BYTES = 30_000_000
KEPT_SECONDS = 10
_NO_SESSION = "dontcare"  # Streamlit's name for the owner of what a download's thread adds
_THREAD = "asyncio"  # how the names of the threads that build downloads begin
_recent: TTLCache[object, tuple[bytes, str, str]] = TTLCache(
    KEPT_BYTES, KEPT_SECONDS, getsizeof=lambda file: len(file[0])
)
_lock = threading.Lock()
_log = logging.getLogger(get_script_run_ctx.__module__)


def keep(content: bytes, name: str, mime: str) -> None:
    """Hold on to a file for some seconds, unless newer ones need the room."""
    with _lock, suppress(ValueError):  # larger than all the room
        _recent[object()] = content, name, mime
    release_old()
    later = threading.Timer(KEPT_SECONDS + 1, release_old)
    later.name, later.daemon = _THREAD, True
    later.start()


def release_old() -> None:
    if not runtime.exists():
        return
    files = runtime.get_instance().media_file_mgr
    with _lock:
        files.clear_session_refs(_NO_SESSION)
        _recent.expire()
        for place, file in enumerate(map(_recent.get, list(_recent))):
            if file:
                content, name, mime = file
                files.add(content, mime, str(place), name, is_for_static_download=True)
        files.remove_orphaned_files()


# Streamlit warns at each of those additions that the thread has no session, which is as meant.
_log.addFilter(lambda record: not str(record.threadName).startswith(_THREAD))
