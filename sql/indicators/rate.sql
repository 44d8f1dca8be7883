-- Deaths per 100,000 person-years, where a week is 7 / 365.25 years. The 95% interval scales Byar's
-- limits for the count of deaths, which for a standardised rate is Dobson's method.
with counted as (
    select
        *,
        365.25 / 7 * 100000 as per_100000_years,
        if(deaths > 0, deaths * (1 - 1 / (9 * deaths) - $z / (3 * sqrt(deaths))) ^ 3, 0) as fewest,
        (deaths + 1) * (1 - 1 / (9 * (deaths + 1)) + $z / (3 * sqrt(deaths + 1))) ^ 3 as most
    from series
)

select
    place,
    columns($time),
    rate * per_100000_years as value,
    deaths,
    population,
    flags,
    greatest(rate + per_death * (greatest(fewest, 0) - deaths), 0) * per_100000_years as lower,
    (rate + per_death * (most - deaths)) * per_100000_years as upper,
    deaths < 10 and isfinite(rate) as unreliable
from counted
