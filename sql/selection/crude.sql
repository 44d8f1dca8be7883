-- The selection by week, summed before any dividing. A week that lacks any cell is missing.
select
    if($regions_summed > 1, 0, place) as place,
    -1 as band,
    $width as width,
    $weight as weight,
    year,
    week,
    sum(deaths) as deaths,
    sum(population) as population,
    bit_or(flags) as flags,
    sum(deaths_so_far) as deaths_so_far,
    bit_or(flags_so_far) as flags_so_far
from cells
group by 1, year, week
having sum(cells.width) = $width * $regions_summed
