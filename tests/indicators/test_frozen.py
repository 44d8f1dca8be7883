import pytest

from tests.frozen import assert_unchanged, build, names_in


@pytest.mark.parametrize("name", names_in("indicators"))
def test_no_figure_has_moved(built_once, name):
    assert_unchanged(name, built_once("frozen", build))
