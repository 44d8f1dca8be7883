-- Stored counts that a download would change by more than revisions do: a week's by a quarter, or
-- a year's by a tenth, beyond what chance moves small numbers. The last half year may still grow,
-- as late registrations come in, up to twice the series' worst week.
with stored as (
    select
        *,
        make_date(year, 1, 1) + week * 7 as day
    from deaths
    where dataset = $dataset
        and region in (select unnest($regions))
        and age_from >= 0
        and feed = $feed
),

series as (
    select
        region,
        sex,
        age_from,
        age_to,
        max(day) - 26 * 7 as settled_until,
        max(deaths) as worst
    from stored
    group by all
),

pairs as (
    select
        region,
        sex,
        age_from,
        age_to,
        year,
        week,
        stored.deaths as former,
        incoming.deaths as revised
    from stored
    join incoming using (region, sex, age_from, age_to, year, week)
    join series using (region, sex, age_from, age_to)
    where day <= settled_until or incoming.deaths not between stored.deaths and 2 * worst + 10
),

sums as (
    select
        region,
        year,
        week,
        sum(former) as former,
        sum(revised) as revised,
        if(week is null, 0.1, 0.25) as share
    from pairs
    where former <> revised or age_to - age_from = 999
    group by grouping sets (
        (region, sex, age_from, age_to, year, week),
        (region, sex, age_from, age_to, year)
    )
    having week is not null or age_to - age_from = 999
)

select
    region,
    concat(year, '-W' || lpad(week::text, 2, '0')) as period,
    former,
    revised
from sums
where abs(revised - former) > share * former + 5 * sqrt(former) + 10
