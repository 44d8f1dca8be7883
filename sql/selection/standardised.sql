-- The age bands' `rates`, weighted by the European Standard Population. `per_death` is
-- Dobson's scale for the interval: the rate's deviation over that of the deaths.
select
    place,
    columns($time),
    sum(weight * rate) / $weight as rate,
    sqrt(sum(deaths * (weight * per_death) ^ 2) / sum(deaths)) / $weight as per_death,
    sum(deaths) as deaths,
    sum(population) as population,
    bit_or(flags) as flags
from rates
group by all
having sum(width) = $width
