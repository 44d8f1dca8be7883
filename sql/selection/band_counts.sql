select
    place,
    band,
    width,
    year,
    week,
    deaths,
    population,
    flags
from counts
