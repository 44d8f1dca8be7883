-- The deaths since week 1, over this week's population.
select
    place,
    band,
    width,
    weight,
    year,
    week,
    deaths,
    population,
    sum(deaths) over year_so_far / population as rate,
    -- Flags of deaths carry forward; those of the population belong to their own week.
    bit_or(flags & 3) over year_so_far | flags as flags
from counts
window year_so_far as (
    partition by (place::bigint * 100 + band) * 10000 + year  -- one key sorts faster than three
    order by week
    rows unbounded preceding
)
-- After a gap, a week's place in its year is no longer its number.
qualify row_number() over year_so_far = week
