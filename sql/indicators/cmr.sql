select
    place,
    year,
    week,
    rate as value,
    population,
    flags
from series
