-- The hundred cells that one import changed most.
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
from revisions
join regions using (dataset, region)
where import_id = $import_id
order by abs(revised - former) / (former + 10) desc nulls last, dataset, region, year, week, date
limit 100
