-- The population on each week's Thursday: linear between reference dates, and for 30 months
-- after the last one, growing as it did over the last twelve. A date with NaN ends both.
with spans as (
    select
        series,
        date as since,
        amount,
        flags,
        lead(date) over by_date as until,
        lead(amount) over by_date as next_amount,
        lead(flags) over by_date as next_flags
    from population_cells
    window by_date as (partition by series order by date)
),

thursdays as (
    select
        since,
        until,
        year,
        week,
        (date - since) / (until - since) as share
    from (select distinct since, until from spans)
    join calendar on date >= since and date < until
),

interpolated as (
    select
        series,
        year,
        week,
        if(share > 0, amount + (next_amount - amount) * share, amount) as population,
        flags | if(share > 0, next_flags, 0) as flags
    from spans
    join thursdays using (since, until)
),

latest as (
    select
        *,
        (since - interval 12 months)::date as year_before
    from spans
    join series using (series)
    where until is null and not isnan(amount)
),

growth as (
    select
        latest.*,
        latest.amount / (
            earlier.amount + (earlier.next_amount - earlier.amount)
            * (year_before - earlier.since) / (earlier.until - earlier.since)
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
        year,
        week,
        amount,
        amount * pow(
            if(isfinite(yearly_growth), yearly_growth, 1), (date - since) / (since - year_before)
        ) as population,
        flags | if(date > since, 4, 0) as flags
    from growth
    join calendar on date >= since and date <= since + interval 30 months
),

nested as (
    select
        whole.series,
        whole.width,
        part.series as part,
        part.width as part_width
    from latest as whole
    join latest as part using (place, sex, since)
    where part.age_from >= whole.age_from and part.age_to <= whole.age_to and part.width < whole.width
),

growth_of_parts as (
    -- A wider band follows the finest bands that make it up, so that the two agree.
    select
        nested.series,
        year,
        week,
        sum(population) / nullif(sum(amount), 0) as factor
    from nested
    join grown on grown.series = nested.part
    where part not in (select series from nested)
    group by nested.series, width, year, week
    having sum(part_width) = width
)

from interpolated
where not isnan(population)
union all
select
    series,
    year,
    week,
    coalesce(amount * factor, population) as population,
    flags
from grown
left join growth_of_parts using (series, year, week)
