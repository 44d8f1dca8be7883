-- Withdraws the observed days that the whole series in `brought` lack, where both have one source.
create temp table lacking as
select area, date, temperature, source
from temperatures
semi join (select distinct area, source from brought) using (area, source)
anti join (select area, date from brought where not forecast) using (area, date)
where not forecast;

insert into temperature_revisions by name
select getvariable('import_id') as import_id, area, date, temperature as former, source as former_source
from lacking;

delete from temperatures where (area, date) in (select area, date from lacking);

drop table lacking;
