-- The week's deaths a head, and what one death adds to that.
select
    *,
    deaths / population as rate,
    1 / population as per_death
from counts
