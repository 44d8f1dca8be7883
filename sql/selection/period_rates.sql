-- The period's deaths a head and a week, and what one death adds to that.
select
    *,
    deaths / (population * weeks) as rate,
    1 / (population * weeks) as per_death
from counts
