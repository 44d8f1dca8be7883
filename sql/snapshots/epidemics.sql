-- The epidemics as an import takes them. Each figure has its own edition, and so its own row.
with figures as (
    select
        epidemic,
        country,
        date,
        if(measure = 'cases', count, null) as cases,
        if(measure = 'deaths', count, null) as deaths,
        edition
    from epidemic_counts
    union all by name
    select epidemic, country, population, edition
    from epidemic_countries
)

select
    epidemic,
    country,
    date,
    name,
    cases,
    deaths,
    figures.population,
    source,
    figures.edition
from figures
join epidemic_countries using (epidemic, country)
join epidemics using (epidemic)
where $with_epidemics
order by all
