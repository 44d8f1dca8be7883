-- Ages are completed years, both ends included. An open band ends at 999, so all ages are
-- 0 to 999; unknown age is -1 to -1. A missing count has no row.
--
-- The large tables declare their key in a comment, and the writer checks it before every swap:
-- an index on it would make an import five times as slow.

create table meta (
    name text primary key,
    value text not null
);

create table regions (
    dataset text not null,
    region text not null,
    name text,
    place integer not null,  -- a short stand-in for dataset and region in derived tables
    primary key (dataset, region)
);

create table deaths (
    dataset text not null,
    region text not null,
    sex text not null check (sex in ('T', 'M', 'F')),
    age_from smallint not null,
    age_to smallint not null,
    year smallint not null,
    week smallint not null check (week between 1 and 53),
    deaths double not null check (deaths >= 0 and isfinite(deaths)),
    source text not null,
    provisional boolean not null,
    estimated boolean not null
);
comment on table deaths is 'key: dataset, region, sex, age_from, age_to, year, week';

create table population (
    dataset text not null,
    region text not null,
    sex text not null check (sex in ('T', 'M', 'F')),
    age_from smallint not null,
    age_to smallint not null,
    date date not null,
    population double not null check (population >= 0 and isfinite(population)),
    source text not null,
    provisional boolean not null
);
comment on table population is 'key: dataset, region, sex, age_from, age_to, date';

create table imports (
    import_id integer primary key,
    imported_at timestamp not null,  -- UTC
    kind text not null,
    origin text not null,
    notes_en text[] not null,
    notes_es text[] not null
);

create table import_counts (
    import_id integer not null,
    dataset text not null,
    measure text not null,
    read bigint not null,
    added bigint not null,
    revised bigint not null,
    primary key (import_id, dataset, measure)
);

create table revisions (
    import_id integer not null,
    measure text not null,
    dataset text not null,
    region text not null,
    sex text not null,
    age_from smallint not null,
    age_to smallint not null,
    year smallint,
    week smallint,
    date date,
    former double not null,
    revised double,  -- null where the cell was withdrawn
    former_source text not null
);

-- The tables below are derived from deaths and population whenever those change.

create table weekly (
    place integer not null,
    sex enum ('F', 'M', 'T') not null,
    band smallint not null,  -- the band's first age; -1 for all ages
    width smallint not null,
    weight double not null,  -- in the standard population
    year smallint not null,
    week smallint not null,
    deaths double not null,
    population double not null,  -- NaN where missing: it spreads through a sum, as null does not
    flags tinyint not null  -- see core/status.py
);

create table coverage (
    place integer not null,
    sex text not null,
    band smallint not null,
    width smallint not null,
    first_week integer not null,  -- year * 100 + week
    last_week integer not null,
    first_provisional_week integer,
    first_week_with_population integer,
    last_week_with_population integer
);

create table sources (
    dataset text not null,
    source text not null
);
