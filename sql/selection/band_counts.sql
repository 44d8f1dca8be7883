select
    place,
    band,
    year,
    week,
    deaths,
    population,
    flags
from counts
