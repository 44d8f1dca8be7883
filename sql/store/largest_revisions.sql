-- The hundred cells that one import changed most.
with cells as (
    select *, abs(revised - former) / (former + 10) as size
    from revisions
    join regions using (dataset, region)
    union all by name
    select
        'temperature' as dataset,
        'daily_temperature' as measure,
        area as region,
        * exclude (area),
        abs(revised - former) / 20 as size  -- a degree ranks with 5% of a count
    from temperature_revisions
    union all by name
    select
        'respiratory' as dataset,
        'admissions' as measure,
        'ES' as region,
        * exclude (indicator, pathogen, ages),
        abs(revised - former) / (former + 10) as size
    from admission_revisions
    where indicator = 'rate' and ages = '65+'
)

select
    dataset,
    region,
    name,
    measure,
    sex,
    age_from,
    age_to,
    year,
    week,
    date,
    former,
    revised
from cells
where import_id = $import_id
order by size desc nulls last, dataset, region, year, week, date
limit 100
