-- Merges the frame `days`. Stations and reanalyses differ by up to 2 degrees, so an area's
-- days from another source are withdrawn whole.
create temp table replaced as
select distinct area
from (select distinct area, source from temperatures) as stored
join (select distinct area, source from days) as brought using (area)
where stored.source <> brought.source;

insert into temperature_revisions
select getvariable('import_id'), area, date, temperature, null, source
from temperatures
where area in (from replaced) and not forecast;

delete from temperatures where area in (from replaced);

-- A forecast never replaces an observed day.
create temp table changes as
select days.*, stored.temperature as former, stored.forecast as was_forecast
from days
left join temperatures as stored using (area, date)
where stored.temperature is null
    or (stored.forecast and (not days.forecast or stored.temperature <> days.temperature))
    or (not days.forecast and stored.temperature <> days.temperature);

insert into temperature_revisions
select getvariable('import_id'), area, date, former, temperature, source
from changes
where not was_forecast;

delete from temperatures where (area, date) in (select area, date from changes);

insert into temperatures
select area, date, temperature, source, forecast, getvariable('import_id')
from changes
order by area, date;

create temp table temperature_tally as
select
    count(*) - count(former) as added,
    count(former) as revised,
    (select count(*) from replaced) as replaced
from changes;

drop table changes;
drop table replaced;
