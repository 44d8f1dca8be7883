-- The last week, as year * 100 + week, up to which Spain needs no estimates: the last that the feed
-- has given for every community. Imported files count only if they make a year or more of unbroken
-- weeks, so that a stray cell skips nothing.
with downloaded as (
    select year::integer * 100 + week as period
    from deaths
    where dataset = $dataset and feed = $table and sex = 'T' and age_from = 0 and age_to = 999
    group by all
    having count(*) >= $regions
),

whole_weeks as (
    select
        year::integer * 100 + week as period,
        date_trunc('week', make_date(year, 1, 4))::date + (week - 1) * 7 as monday
    from weekly
    join regions using (place)
    where dataset = $dataset and sex = 'T' and band = -1 and flags & 2 = 0  -- not estimated
    group by all
    having count(*) >= $regions
),

runs as (
    select
        period,
        monday - (row_number() over (order by monday) * 7)::integer as run
    from whole_weeks
),

longest_run as (
    select max(period) as period
    from runs
    group by run
    having count(*) >= 52
    order by count(*) desc
    limit 1
)

select coalesce((select max(period) from downloaded), (select period from longest_run))
