-- Which weeks each series of the rebuilt regions spans.
with weeks as (
    select
        *,
        year::integer * 100 + week as period
    from weekly
    where place in (select place from series)
)

select
    place,
    sex,
    band,
    width,
    min(period) as first_week,
    max(period) as last_week,
    min(period) filter (flags & 3 > 0) as first_provisional_week,
    min(period) filter (not isnan(population)) as first_week_with_population,
    max(period) filter (not isnan(population)) as last_week_with_population
from weeks
group by all
