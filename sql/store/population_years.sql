-- The years in which a source has Spain's population for every community.
select
    source,
    year(date) as year
from population
where dataset = 'spain'
group by all
having count(distinct region) >= $regions
