-- Deaths per 100,000 person-years. A week is 7 / 365.25 years.
select
    place,
    year,
    week,
    rate * 365.25 / 7 * 100000 as value,
    deaths,
    population,
    flags
from series
