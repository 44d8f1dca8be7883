-- The sets of bands that a week of these places has: with deaths, and with population too.
with weeks as (
    select
        list([band, band + width - 1] order by band, width) as with_deaths,
        list([band, band + width - 1] order by band, width)
            filter (not isnan(population)) as with_population
    from weekly
    where sex = $sex and band >= 0 and list_contains($places, place)
    group by place, year, week
)

select with_deaths as bands from weeks
union
select with_population from weeks where with_population is not null
