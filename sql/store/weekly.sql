-- The rows of `weekly` for the rebuilt series, with each one's deaths since week 1 of its year.
with running as (
    select
        series,
        year,
        week,
        amount as deaths,
        flags,
        if(count(*) over year_so_far = week, sum(amount) over year_so_far, 'NaN') as deaths_so_far,
        bit_or(flags) over year_so_far as flags_so_far
    from deaths_cells
    window year_so_far as (partition by series, year order by week rows unbounded preceding)
)

select
    place,
    sex,
    band,
    width,
    weight,
    year,
    week,
    deaths,
    coalesce(population, 'NaN') as population,
    running.flags | coalesce(people.flags, 0) as flags,
    deaths_so_far,
    flags_so_far | coalesce(people.flags, 0) as flags_so_far
from running
left join weekly_population as people using (series, year, week)
join series using (series)
order by series, year, week
