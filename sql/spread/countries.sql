-- The countries of one epidemic.
select
    country,
    name,
    population
from epidemic_countries
where epidemic = $epidemic
order by country
