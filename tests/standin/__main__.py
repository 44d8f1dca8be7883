"""`python -m tests.standin [provinces]` serves generated tables of the real ones' size.

It prints the variables that point the program at it. With `provinces` it serves their tables.
Asking it for `/next-release`, `/delay/TABLE/SECONDS` or `/requests` steers it from outside.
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
        print(" ".join(f"{name}={value}" for name, value in server.environment.items()), flush=True)
        time.sleep(3600)
