-- The days that each week gives to each period, beside the period's own length.
with given as (
    select
        unnest($periods) as period,
        unnest($years) as year,
        unnest($weeks) as week,
        unnest($days) as days
)

select
    *,
    (sum(days) over same_period)::integer as period_days,
    count(*) over same_period as period_weeks
from given
window same_period as (partition by period)
