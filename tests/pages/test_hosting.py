"""The internals of Streamlit that `pages/hosting/` relies on. Browser tests show them at work."""

import inspect
import re
from importlib.util import find_spec
from pathlib import Path

import pytest
from streamlit import config, error_util
from streamlit.runtime import Runtime
from streamlit.runtime.media_file_manager import MediaFileManager, _get_session_id
from streamlit.runtime.memory_uploaded_file_manager import MemoryUploadedFileManager
from streamlit.runtime.uploaded_file_manager import UploadedFileRec

from pages.hosting import built_files, warm_up
from pages.widgets.page import PAGES

ROOT = Path(__file__).parents[2]


@pytest.mark.parametrize(
    ("function", "parameters"),
    [
        (
            MediaFileManager.add,
            "self path_or_data mimetype coordinates file_name is_for_static_download",
        ),
        (MediaFileManager.clear_session_refs, "self session_id"),
        (MediaFileManager.remove_orphaned_files, "self"),
        (MemoryUploadedFileManager.add_file, "self session_id file"),
        (Runtime.is_active_session, "self session_id"),
        (config.set_option, "key value where_defined"),
    ],
)
def test_the_functions_that_are_called_or_replaced_keep_their_parameters(function, parameters):
    assert list(inspect.signature(function).parameters) == parameters.split()


def test_files_built_outside_a_session_have_the_owner_that_is_cleared():
    assert _get_session_id() == built_files._NO_SESSION


def test_uploads_are_kept_by_session_where_the_guard_counts_them():
    buffer = MemoryUploadedFileManager("/upload")
    file = UploadedFileRec("id", "deaths.csv", "text/csv", b"12")
    buffer.add_file("session", file)
    assert buffer.file_storage == {"session": {"id": file}}


def test_a_failed_page_is_still_drawn_by_the_function_that_is_replaced():
    assert "show_uncaught_app_exception(" in inspect.getsource(
        error_util.handle_user_script_exception
    )


def test_the_modules_that_are_loaded_early_exist():
    assert [name for name in warm_up._MODULES if not find_spec(name)] == []


@pytest.mark.parametrize("page", PAGES)
def test_a_page_loads_the_cores_packages_before_any_of_their_modules(page):
    script = ROOT / ("streamlit_app.py" if page == "overview" else f"pages/{page}.py")
    first = re.search(r"^(?:import|from) ((?:core|pages)\S*)", script.read_text("utf-8"), re.M)
    assert first[1] == "pages.hosting.packages"
