"""`python -m tests.standin [SECONDS [provinces]]` serves generated tables of the real ones' size.

It prints the variables that point the program at it. SECONDS delays each of INE's files.
With `provinces` it serves their tables instead.
"""

import datetime as dt
import sys
import time

from core.domain.weeks import Week

from . import StandIn, provinces, tables

if __name__ == "__main__":
    served = provinces if "provinces" in sys.argv else tables
    with StandIn(served.full_size(Week.of(dt.date.today()).plus(-4))) as server:
        server.remember = True
        server.file_delay = float(sys.argv[1]) if sys.argv[1:] else 0
        print(" ".join(f"{name}={value}" for name, value in server.environment.items()), flush=True)
        time.sleep(3600)
