-- Whose population each region has, and its last date: of any cells, and of those by age.
select
    dataset,
    region,
    list(distinct source) as sources,
    max(date) as last_date,
    max(date) filter (age_to - age_from < 999) as last_date_by_age
from population
where dataset in (select unnest($datasets))
group by dataset, region
