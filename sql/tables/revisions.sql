-- The cells that one import revised or withdrew, the largest change first.
with cells as (
    from revisions
    union all by name
    select 'temperature' as dataset, 'daily_temperature' as measure, area as region, * exclude (area)
    from temperature_revisions
    union all by name
    select
        'respiratory' as dataset,
        'admissions' as measure,
        'ES' as region,
        concat_ws(' ', nullif(pathogen, ''), indicator, nullif(ages, 'all')) as series,
        * exclude (indicator, pathogen, ages)
    from admission_revisions
)

select
    dataset,
    measure,
    region,
    sex,
    age_from,
    age_to,
    coalesce(date::text, printf('%04d-W%02d', year, week)) as period,
    former,
    revised,
    revised - former as change,
    former_source,
    series
from cells
where import_id = $import_id
order by measure, abs(coalesce(change, former)) desc, period desc, region, sex, age_from, age_to, series
limit $most
