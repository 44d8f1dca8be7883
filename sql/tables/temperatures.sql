-- Some areas' days, or all areas' if none is named, and likewise for years. The latest first.
select
    area as region,
    date,
    temperature,
    source,
    forecast,
    filled
from days
where (len($areas::text[]) = 0 or list_contains($areas::text[], area))
    and (len($years::integer[]) = 0 or list_contains($years::integer[], year(date)))
order by date desc, area
limit $count offset $first
