-- Daily mean temperatures, in degrees Celsius. They never mix with the weekly deaths.
--
-- An area is a community's or province's code, a country's two-letter ISO code ('ES' is all of
-- Spain), or the code of a user's own region. All days of an area have one source. A day without a
-- value has no row.
create table temperatures (
    area text not null,
    date date not null,
    temperature double not null check (temperature between -90 and 60),
    source text not null,
    forecast boolean not null,  -- a weather forecast, which the observed value will replace
    import_id integer not null
);
comment on table temperatures is 'key: area, date';

create table temperature_revisions (
    import_id integer not null,
    area text not null,
    date date not null,
    former double not null,
    revised double,  -- null where the day was withdrawn
    former_source text not null
);
