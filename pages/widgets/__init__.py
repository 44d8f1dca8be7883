"""What the pages share.

A deep link runs its page without the entry script, but every page imports this package. So what
must hold for the whole server is set here.
"""

import logging

from pages.hosting.tracebacks import replace_tracebacks

from .language import translator

logging.basicConfig(format="%(asctime)s %(message)s")  # like Streamlit's own lines
replace_tracebacks(lambda: translator()("notice.failed"))
