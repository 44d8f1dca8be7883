-- How far the cumulative rate lies below last year's, as a share of last year's whole.
with paired as (
    select
        place,
        year,
        week,
        rate as cmr,
        flags,
        if(
            lag(year) over by_week = year - 1 and lag(week) over by_week = week,
            lag(rate) over by_week,
            null
        ) as previous_cmr
    from series
    where week <= 52
    window by_week as (partition by place order by week, year)  -- few partitions are cheaper
),

year_ends as (
    select
        place,
        year + 1 as year,
        cmr as previous_year_end
    from paired
    where week = 52
)

select
    place,
    year,
    week,
    (previous_cmr - cmr) / nullif(previous_year_end, 0) as value,
    cmr,
    previous_cmr,
    flags
from paired
left join year_ends using (place, year)
