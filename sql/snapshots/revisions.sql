-- These datasets' former values, each with the time and kind of the import that replaced it.
select
    imported_at,
    kind,
    revisions.* exclude (import_id)
from revisions
join imports using (import_id)
where dataset in (select unnest($datasets::text[]))
order by all
