-- The sources that each dataset has cells from, or borrows a population from.
with populations as (
    select distinct place, source
    from population
    join regions using (dataset, region)
)

select dataset, source
from deaths
union
select dataset, source
from regions
left join loans using (place)
join populations on populations.place = coalesce(loans.lender, regions.place)
