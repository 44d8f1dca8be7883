-- The epidemics' former values, each with the time and kind of the import that replaced it.
select
    imported_at,
    kind,
    epidemic_revisions.* exclude (import_id)
from epidemic_revisions
join imports using (import_id)
where $with_epidemics
order by all
