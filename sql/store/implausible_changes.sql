-- For each measure, how many weekly figures an import moved by more than revisions and chance do,
-- and the one that moved most. Deaths may move by a quarter, and a population by 15%.
with pairs as (
    select
        weekly.* exclude (deaths, population),
        unnest(['deaths', 'population']) as measure,
        unnest([0.25, 0.15]) as share,
        unnest([weekly_before.deaths, weekly_before.population]) as former,
        unnest([weekly.deaths, weekly.population]) as revised
    from weekly_before
    join weekly using (place, sex, band, width, year, week)
    where weekly_before.deaths <> weekly.deaths or weekly_before.population <> weekly.population
),

implausible as (
    from pairs
    where not isnan(revised - former)
        and abs(revised - former) > share * former + 5 * sqrt(former) + 10
)

select
    measure,
    count(*) over (partition by measure) as count,
    dataset,
    region,
    name,
    sex::text as sex,
    band,
    width,
    year,
    week,
    former,
    revised
from implausible
join regions using (place)
qualify row_number() over (
    partition by measure
    order by abs(revised - former) desc, band, sex desc, year, week, region
) = 1
order by measure
