-- The stored days. A forecast before an area's last observed day has `filled` a gap in its source.
with observed as (
    select area, max(date) as last
    from temperatures
    where not forecast
    group by area
)

select
    temperatures.*,
    coalesce(forecast and date < observed.last, false) as filled
from temperatures
left join observed using (area)
