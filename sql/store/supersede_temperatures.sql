-- Removes what the frame `days`, which has one source an area, supersedes without revising it.
-- It leaves the days to merge in `brought`, and the forecasts that it removed in `stale`.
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
delete from brought
using (
    select area, date from temperatures where not forecast and area in (select area from brought)
) as observed
where brought.forecast and brought.area = observed.area and brought.date = observed.date;

-- A new forecast supersedes the old one, also on the days that it no longer covers.
create temp table stale as
select area, date
from temperatures
anti join brought using (area, date)
where forecast and area in (select area from brought where forecast);

delete from temperatures
using stale
where temperatures.area = stale.area and temperatures.date = stale.date;

drop table replaced;
