-- Each band's deaths since week 1 of its year, so that a cumulative rate sorts no rows.
-- The writer fills the derived tables anew after any migration.

drop table weekly;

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
    flags tinyint not null,  -- see core/status.py
    deaths_so_far double not null,  -- NaN from a missing week to the end of its year
    flags_so_far tinyint not null  -- those of all these deaths, and of this week's population
);
