-- The weeks and dates from which an import withdrew age groups, and left none.
with withdrawn as (
    select distinct measure, dataset, region, year, week, date
    from revisions
    where import_id = $id and revised is null and age_from >= 0 and age_to - age_from < 999
),

weeks as (
    select
        measure,
        dataset,
        region,
        strptime(year || '-' || week || '-4', '%G-%V-%u')::date as date
    from withdrawn
    anti join (from deaths where age_from >= 0 and age_to - age_from < 999) as with_ages
        using (dataset, region, year, week)
    where measure = 'deaths'
),

dates as (
    select measure, dataset, region, date
    from withdrawn
    anti join (from population where age_from >= 0 and age_to - age_from < 999) as with_ages
        using (dataset, region, date)
    where measure = 'population'
)

select
    measure,
    dataset,
    list(distinct region order by region) as regions,
    count(distinct date) as periods,
    min(date) as first,
    max(date) as last
from (from weeks union all from dates)
group by all
order by measure, dataset
