-- `counts` by `period`: each week gives the share of its deaths and person-time that its days in
-- the period are. `population` is the mean over the days. A period that lacks a day of any cell is
-- missing.
select
    if($regions_summed > 1, 0, place) as place,
    if($by_band, band, -1) as band,
    if($by_band, min(width), $width) as width,
    if($by_band, min(weight), $weight) as weight,
    period,
    period_days / 7 as weeks,
    sum(deaths * days) / 7 as deaths,
    sum(population * days) / period_days as population,
    bit_or(flags) as flags
from cells
join shares using (year, week)
group by 1, 2, period, period_days
having
    sum(cells.width * days)
    = if($by_band, min(cells.width), $width) * $regions_summed * period_days
