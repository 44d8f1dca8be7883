-- The population on each week's Thursday: linear between reference dates, and for 30 months
-- after the last one, growing as it did over the last twelve.
with spans as (
    select
        series,
        period as since,
        amount,
        flags,
        lead(period) over by_date as until,
        lead(amount) over by_date as next_amount,
        lead(flags) over by_date as next_flags
    from population_cells
    window by_date as (partition by series order by period)
),

thursdays as (
    select
        since,
        until,
        year::integer * 100 + week as period,
        (date - since) / (until - since) as share
    from (select distinct since, until from spans)
    join calendar on date >= since and date < until
),

interpolated as (
    select
        series,
        period,
        amount + (next_amount - amount) * share as population,
        flags | if(share > 0, next_flags, 0) as flags
    from spans
    join thursdays using (since, until)
),

latest as (
    select
        *,
        (since - interval 12 months)::date as year_before
    from spans
    where until is null
),

growth as (
    select
        latest.*,
        latest.amount / nullif(
            earlier.amount + (earlier.next_amount - earlier.amount)
            * (year_before - earlier.since) / (earlier.until - earlier.since),
            0
        ) as yearly_growth
    from latest
    left join spans as earlier
        on earlier.series = latest.series
        and earlier.since <= year_before
        and earlier.until > year_before
),

grown as (
    select
        series,
        since,
        amount,
        year::integer * 100 + week as period,
        amount * pow(coalesce(yearly_growth, 1), (date - since) / (since - year_before)) as population,
        flags | if(date > since, 4, 0) as flags,
        place,
        sex,
        width
    from growth
    join series using (series)
    join calendar on date >= since and date <= since + interval 30 months
),

projected as (
    -- All ages together follow their bands where those are complete, so that the two agree.
    select
        series,
        period,
        case
            when width = 1000 and sum(width) over same_week = 2000 and amount > 0
                then amount * sum(population) filter (width < 1000) over same_week
                    / nullif(sum(amount) filter (width < 1000) over same_week, 0)
            else population
        end as population,
        flags
    from grown
    window same_week as (partition by place, sex, since, period)
)

from interpolated
union all
from projected
