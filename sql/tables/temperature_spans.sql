-- How many days each area has in each year, observed and forecast apart.
select
    area,
    year(date) as year,
    source,
    forecast,
    count(*) as days,
    min(date) as first,
    max(date) as last
from temperatures
group by all
order by all
