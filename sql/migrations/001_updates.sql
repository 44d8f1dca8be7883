-- The last download of each table that updates read. See core/updates/feeds.py.
create table downloads (
    feed text primary key,
    import_id integer not null,
    latest text not null,  -- the last period that the source had: 2020-W14 or 2020-01-01
    stamp text  -- the provider's own mark of that release, where it gives one
);
