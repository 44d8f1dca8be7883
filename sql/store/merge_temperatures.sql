-- Merges the frame `days`, which has one source an area, and leaves `temperature_tally`.
create temp table brought as from days;

-- Stations and reanalyses differ by up to 2 degrees, so an area's days from another source
-- are withdrawn whole.
create temp table replaced as
select distinct area
from (select distinct area, source from temperatures) as stored
join (select distinct area, source from brought) as sources using (area)
where stored.source <> sources.source;

insert into temperature_revisions
select getvariable('import_id'), area, date, temperature, null, source
from temperatures
where area in (from replaced) and not forecast;

delete from temperatures where area in (from replaced);

-- A forecast never replaces an observed day.
create temp table compared as
with stored as (
    from temperatures where area in (select area from brought)
)

select brought.*, stored.temperature as former, stored.forecast as was_forecast
from brought
left join stored using (area, date)
where not brought.forecast or stored.forecast is not false;

-- A new forecast supersedes the old one, also on the days that it no longer covers.
create temp table stale as
select area, date
from temperatures
anti join compared using (area, date)
where forecast and area in (select area from compared where forecast);

create temp table changes as
from compared
where temperature is distinct from former or forecast <> was_forecast;

-- Forecasts change every day, and are not kept as revisions.
insert into temperature_revisions
select getvariable('import_id'), area, date, former, temperature, source
from changes
where not was_forecast;

delete from temperatures
using (select area, date from changes where former is not null union all from stale) as leaving
where temperatures.area = leaving.area and temperatures.date = leaving.date;

insert into temperatures
select area, date, temperature, source, forecast, getvariable('import_id')
from changes
order by area, date;

create or replace temp table temperature_tally as
select
    count(*) - count(former) as added,
    count(former) as revised,
    (select count(*) from stale) as withdrawn
from changes;

drop table brought;
drop table replaced;
drop table compared;
drop table stale;
drop table changes;
