-- These datasets' former values, each with the time and kind of the import that replaced it.
-- Of a dataset that is revised daily only the last, or a snapshot would grow without end.
select
    imported_at,
    kind,
    revisions.* exclude (import_id)
from revisions
join imports using (import_id)
where dataset in (select unnest($datasets::text[]))
    and (
        dataset not in (select unnest($revised_daily::text[]))
        or (dataset, import_id) in (select dataset, max(import_id) from revisions group by all)
    )
order by all
