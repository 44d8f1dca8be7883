-- A week that lacks a day is missing.
select
    area,
    isoyear(date)::smallint as year,
    week(date)::smallint as week,
    avg(temperature) as temperature,
    bool_or(forecast) as forecast,
    any_value(source) as source
from temperatures
where area in (select unnest($areas))
group by all
having count(*) = 7
order by area, year, week
