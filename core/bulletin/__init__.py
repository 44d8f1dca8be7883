"""One week's report, as a page that stands alone and as a workbook."""

from .contents import Bulletin, bulletin
from .files import html_file, workbook_file

__all__ = ["Bulletin", "bulletin", "html_file", "workbook_file"]
