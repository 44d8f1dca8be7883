-- The imports that revised or withdrew cells, the latest first.
select
    import_id,
    imported_at,
    kind,
    count(*) as cells
from (
    select import_id from revisions
    union all
    select import_id from temperature_revisions
    union all
    select import_id from admission_revisions
)
join imports using (import_id)
group by all
order by import_id desc
