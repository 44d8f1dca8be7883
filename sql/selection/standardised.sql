-- The age bands' `rates`, weighted by the European Standard Population.
select
    place,
    year,
    week,
    sum(weight * rate) / $weight as rate,
    sum(deaths) as deaths,
    sum(population) as population,
    bit_or(flags) as flags
from rates
group by place, year, week
having sum(width) = $width
