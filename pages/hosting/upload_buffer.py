"""Limits on the uploads that Streamlit holds in memory.

Only the browser heeds an uploader's own limit. The server has one limit for everybody, and keeps
any number of files for a session, whether or not its page has an uploader.
"""

import threading
from functools import cache, partial

import streamlit as st
from starlette.exceptions import HTTPException
from streamlit import config, runtime
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.scriptrunner import get_script_run_ctx
from streamlit.runtime.uploaded_file_manager import UploadedFileRec

from core.base.visitors import UPLOAD_MEGABYTES

ALL_VISITORS_BYTES = 30_000_000
_owners: set[str] = set()  # sessions
_lock = threading.Lock()


def limit_uploads(*, owner: bool) -> None:
    """Note whose session this is. The server takes large files only while an owner is connected."""
    run = get_script_run_ctx()
    if run is None or not isinstance(buffer := run.uploaded_file_mgr, MemoryUploadedFileManager):
        return
    with _lock:
        buffer.add_file = partial(_add_if_allowed, buffer)  # type: ignore[method-assign]
        (_owners.add if owner else _owners.discard)(run.session_id)
        connected = any(map(runtime.get_instance().is_active_session, _owners))
        usual = owners_megabytes()
        limit = usual if connected else min(usual, UPLOAD_MEGABYTES)
        if limit != st.get_option("server.maxUploadSize"):
            config.set_option("server.maxUploadSize", limit)


@cache
def owners_megabytes() -> int:
    """The limit that the server was started with."""
    return int(st.get_option("server.maxUploadSize"))


def _add_if_allowed(
    buffer: MemoryUploadedFileManager, session_id: str, file: UploadedFileRec
) -> None:
    if session_id not in _owners:
        sessions = [
            files for name, files in buffer.file_storage.copy().items() if name not in _owners
        ]
        held = sum(len(one.data) for files in sessions for one in files.copy().values())
        if len(file.data) > min(UPLOAD_MEGABYTES * 2**20, ALL_VISITORS_BYTES - held):
            raise HTTPException(413, "File too large")
    MemoryUploadedFileManager.add_file(buffer, session_id, file)
