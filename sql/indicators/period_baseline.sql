-- `baseline` by `period`: each week gives the share of its observed and expected deaths that its
-- days in the period are.
select
    place,
    period,
    sum(deaths * days) / 7 as deaths,
    bit_or(flags) as flags,
    if(count(expected) = period_weeks, sum(expected * days) / 7, null) as expected
from weekly_baseline
join shares using (year, week)
group by place, period, period_weeks
having count(*) = period_weeks
