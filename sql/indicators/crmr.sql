-- The year's cumulative rate against the reference years' mean, as a share of their whole year.
with marked as (
    select
        place,
        year,
        week,
        rate as cmr,
        flags,
        if(list_contains($reference, year), rate, null) as reference
    from series
    where week <= 52
),

means as (
    select
        *,
        if(count(reference) over same_week = len($reference), avg(reference) over same_week, null)
            as reference_cmr
    from marked
    window same_week as (partition by place, week)
)

select
    place,
    year,
    week,
    (cmr - reference_cmr)
    / nullif(max(if(week = 52, reference_cmr, null)) over (partition by place), 0) as value,
    cmr,
    reference_cmr,
    flags
from means
