-- The deaths since week 1, over this week's population. A gap ends the year's rates.
select
    place,
    band,
    width,
    weight,
    year,
    week,
    deaths,
    population,
    deaths_so_far / population as rate,
    1 / population as per_death,
    flags_so_far as flags
from counts
where not isnan(deaths_so_far)
