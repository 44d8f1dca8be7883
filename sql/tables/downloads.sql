-- The last download of each feed.
select
    feed,
    latest,
    stamp,
    imported_at
from downloads
join imports using (import_id)
