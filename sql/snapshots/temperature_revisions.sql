-- The former temperatures, each with the time and kind of the import that replaced it.
select
    imported_at,
    kind,
    temperature_revisions.* exclude (import_id)
from temperature_revisions
join imports using (import_id)
where $with_temperatures
order by all
