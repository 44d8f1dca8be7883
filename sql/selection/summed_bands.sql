-- Each age band summed over the regions. A band that one of them lacks is missing.
select
    0 as place,
    band,
    year,
    week,
    min(width) as width,
    min(weight) as weight,
    sum(deaths) as deaths,
    sum(population) as population,
    bit_or(flags) as flags,
    sum(deaths_so_far) as deaths_so_far,
    bit_or(flags_so_far) as flags_so_far
from cells
group by band, year, week
having count(*) = $regions_summed
