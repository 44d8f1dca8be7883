-- A row if this release was downloaded, and no import has changed the same table since.
select feed
from downloads
where feed = $table
    and latest >= $latest
    and stamp = $stamp
    and not exists (
        from imports
        join import_counts using (import_id)
        where import_id > downloads.import_id
            and kind <> 'update'
            and dataset = $dataset
            and measure = $measure
            and added + revised > 0
    )
