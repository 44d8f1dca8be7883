-- Withdraws the days that the whole series in `brought` lack, where both have one source. An
-- observed day goes also if only an estimate of it is brought, and stays among the revisions.
create temp table lacking as
select area, date, temperature, source, forecast
from temperatures
semi join (select distinct area, source from brought) using (area, source)
anti join (select area, date, forecast as only_estimated from brought) as given
    on given.area = temperatures.area
    and given.date = temperatures.date
    and (temperatures.forecast or not only_estimated);

insert into temperature_revisions by name
select getvariable('import_id') as import_id, area, date, temperature as former, source as former_source
from lacking
where not forecast;

delete from temperatures where (area, date) in (select area, date from lacking);

drop table lacking;
