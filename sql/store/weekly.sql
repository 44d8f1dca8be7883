-- One row a region, sex, band and week, in the order that lets a selection skip the rest.
select
    place,
    sex,
    band,
    width,
    weight,
    period // 100 as year,
    period % 100 as week,
    deaths,
    population,
    flags
from (
    select
        series,
        period,
        amount as deaths,
        coalesce(population, 'nan') as population,
        (deaths_cells.flags | coalesce(weekly_population.flags, 0))::tinyint as flags
    from deaths_cells
    left join weekly_population using (series, period)
)
join series using (series)
order by series::bigint * 1000000 + period
