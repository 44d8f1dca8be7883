-- Each region's last week from a provider, and its last provisional one, as year * 100 + week.
select
    region,
    max(year::integer * 100 + week) as last,
    max(year::integer * 100 + week) filter (provisional) as last_provisional
from deaths
where dataset = $dataset and source = $source
group by region
