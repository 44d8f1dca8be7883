-- The log of imports and updates, the latest first, one row for each table that they touched.
select
    import_id,
    imported_at,
    kind,
    origin,
    dataset,
    measure,
    read,
    added,
    revised,
    array_to_string(if($language = 'es', notes_es, notes_en), ' ') as notes
from imports
left join import_counts using (import_id)
order by import_id desc, dataset, measure
