-- What each region with deaths has, by sex.
select
    dataset,
    region,
    name,
    place,
    sex,
    list(band order by band, width) filter (band >= 0) as band_starts,
    list(width order by band, width) filter (band >= 0) as band_widths,
    min(first_week) as first_week,
    max(last_week) as last_week,
    min(first_provisional_week) as first_provisional_week,
    min(first_week_with_population) as first_week_with_population,
    max(last_week_with_population) as last_week_with_population,
    min(last_week) as last_week_of_every_band
from coverage
join regions using (place)
group by all
order by dataset, region, sex
