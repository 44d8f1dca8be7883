-- `baseline` for periods, shared out and numbered as in `selection/period_counts.sql`.
with shares as (
    select
        unnest($periods) as period,
        unnest($years) as year,
        unnest($weeks) as week,
        unnest($days) as days
),

lengths as (
    select
        period,
        count(*) as period_weeks
    from shares
    group by period
)

select
    place,
    0 as year,
    period as week,
    sum(deaths * days) / 7 as deaths,
    bit_or(flags) as flags,
    if(count(expected) = period_weeks, sum(expected * days) / 7, null) as expected
from weekly_baseline
join shares using (year, week)
join lengths using (period)
group by place, period, period_weeks
having count(*) = period_weeks
