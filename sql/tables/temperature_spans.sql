-- How many days each area has in each year, observed, forecast and filled apart.
select
    area,
    year(date) as year,
    source,
    forecast,
    filled,
    count(*) as days,
    min(date) as first,
    max(date) as last
from days
group by all
order by all
