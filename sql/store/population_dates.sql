-- The dates on which a source has all of a region's people: as a total or by age, and for both
-- sexes together or for each.
with sexes as (
    select source, region, date, sex
    from population
    where dataset = $dataset and age_from >= 0
    group by all
    having sum(age_to - age_from + 1) >= 1000
)

select source, region, date
from sexes
group by all
having bool_or(sex = 'T') or count(*) = 2
