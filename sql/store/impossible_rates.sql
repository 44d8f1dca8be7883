-- The places whose deaths, kept up for a year, would be more than their whole population.
with sums as (
    select
        place,
        sum(deaths) / sum(population) * 365.25 / 7 as yearly_rate
    from weekly
    where place in (select unnest($places)) and not isnan(population)
    group by place
    having sum(population) > 0
)

select dataset, region, name, yearly_rate
from sums
join regions using (place)
where yearly_rate > 1
order by yearly_rate desc, region
