"""Packages that one feature needs, and that the install leaves out where they have no wheel."""

from importlib.util import find_spec

from .errors import Failure

_PACKAGES = {"vienna": ("skmisc", "scikit-misc"), "images": ("vl_convert", "vl-convert-python")}


class NotInstalled(Failure):
    """A feature needs a package that this machine does not have."""


def lack_of(feature: str) -> NotInstalled | None:
    """What keeps a feature from working here, if anything does."""
    module, package = _PACKAGES.get(feature, (None, None))
    if module is None or find_spec(module):
        return None
    return NotInstalled(f"error.lacks_{feature}", package=package)


def require(feature: str) -> None:
    if lack := lack_of(feature):
        raise lack
