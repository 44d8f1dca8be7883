-- The year's cumulative rate against the reference years' mean, as a share of their whole year.
with means as (
    select
        place,
        year,
        week,
        rate as cmr,
        flags,
        if(
            count(*) filter (list_contains($reference, year)) over same_week = len($reference),
            avg(rate) filter (list_contains($reference, year)) over same_week,
            null
        ) as reference_cmr
    from series
    where week <= 52
    window same_week as (partition by place, week)
)

select
    place,
    year,
    week,
    (cmr - reference_cmr)
    / nullif(max(reference_cmr) filter (week = 52) over (partition by place), 0) as value,
    cmr,
    reference_cmr,
    flags
from means
