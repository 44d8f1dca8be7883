-- The week's deaths a head.
select
    *,
    deaths / population as rate
from counts
