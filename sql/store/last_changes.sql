-- The day on which an import or an update last changed each dataset.
select
    dataset,
    max(imported_at)::date as day
from imports
join import_counts using (import_id)
where added + revised > 0
group by dataset
