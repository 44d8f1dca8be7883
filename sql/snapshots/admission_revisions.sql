-- The former admissions, each with the time and kind of the import that replaced it.
select
    imported_at,
    kind,
    admission_revisions.* exclude (import_id)
from admission_revisions
join imports using (import_id)
where $with_admissions
order by all
