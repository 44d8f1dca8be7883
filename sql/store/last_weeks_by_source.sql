-- How far the stored deaths of these places go, as year * 100 + week, in each of these sources.
select
    place,
    source,
    max(year::integer * 100 + week) as last
from deaths
join regions using (dataset, region)
where place in (select unnest($places)) and source in (select unnest($sources))
group by all
