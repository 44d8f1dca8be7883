-- Every published age band, with its number of death counts and their years.
with bands as (
    select
        dataset,
        region,
        source,
        age_from,
        age_to,
        count(*) as cells,
        min(year) as first_year,
        max(year) as last_year
    from deaths
    group by all

    union all by name

    select distinct dataset, region, source, age_from, age_to, 0 as cells
    from population
)

select
    place,
    bands.*
from bands
join regions using (dataset, region)
