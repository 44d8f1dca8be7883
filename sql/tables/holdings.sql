-- What each source contributes to each dataset. Weeks are year * 100 + week.
with weekly_cells as (
    select
        dataset,
        'deaths' as measure,
        source,
        count(*) as cells,
        min(year::integer * 100 + week) as first_week,
        max(year::integer * 100 + week) as last_week,
        min(year::integer * 100 + week) filter (provisional or estimated) as provisional_week
    from deaths
    group by all
),

admission_cells as (
    select
        'respiratory' as dataset,
        if(indicator = 'rate', 'admissions', 'admission_tests') as measure,
        source,
        count(*) as cells,
        min(year::integer * 100 + week) as first_week,
        max(year::integer * 100 + week) as last_week
    from admissions
    group by all
),

dated_cells as (
    select
        dataset,
        'population' as measure,
        source,
        count(*) as cells,
        min(date) as first_date,
        max(date) as last_date,
        min(date) filter (provisional) as provisional_date
    from population
    group by all
),

daily_cells as (
    select
        if(source = 'ecdc', 'ecdc', 'epidemic') as dataset,
        'daily_' || measure as measure,
        source,
        count(*) as cells,
        min(date) as first_date,
        max(date) as last_date
    from epidemic_counts
    join epidemics using (epidemic)
    group by all
),

temperature_days as (
    select
        'temperature' as dataset,
        case
            when not forecast then 'daily_temperature'
            when date < last_observed then 'filled_temperature'
            else 'forecast_temperature'
        end as measure,
        source,
        count(*) as cells,
        min(date) as first_date,
        max(date) as last_date
    from temperatures
    left join (
        select area, max(date) as last_observed from temperatures where not forecast group by area
    ) using (area)
    group by all
)

from weekly_cells
union all by name
from admission_cells
union all by name
from dated_cells
union all by name
from daily_cells
union all by name
from temperature_days
order by dataset, measure, source
