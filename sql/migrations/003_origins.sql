-- Each cell knows where it came from, so that the newer of a total and its parts can win.
--
--   import_id  the import that brought or last confirmed it; 0 if it was stored before this format
--   feed       the provider's table that an update downloaded it from; empty for imported files
--   layer      orders the cells that one snapshot brought from several imports, the oldest first
alter table deaths add column import_id integer default 0;
alter table deaths add column feed text default '';
alter table deaths add column layer smallint default 0;
alter table population add column import_id integer default 0;
alter table population add column feed text default '';
alter table population add column layer smallint default 0;

-- Stored deaths are a download's, unless an import has changed their dataset since.
update deaths
set feed = downloaded.feed
from (
    select feeds.*
    from (
        values
            ('demo_r_mwk2_05', 'spain', 'eurostat'),
            ('35179', 'spain', 'ine'),
            ('demo_r_mwk_05', 'europe', 'eurostat'),
            ('world_mortality', 'world', 'world')
    ) as feeds (feed, dataset, source)
    join downloads using (feed)
    where not exists (
        from import_counts
        where import_counts.import_id > downloads.import_id
            and import_counts.import_id in (select import_id from imports where kind = 'import')
            and import_counts.dataset = feeds.dataset
            and measure = 'deaths'
            and added + revised > 0
    )
) as downloaded
where deaths.dataset = downloaded.dataset and deaths.source = downloaded.source;
