-- Daily reports of epidemics, for the spread model. They never mix with the weekly deaths.
--
-- An epidemic is 'ecdc', 'own', or the name that a table gave it. A country is its two-letter ISO
-- code where it has one. `edition` is the last day of the ECDC file that a figure came from, and
-- null for other tables.

create table epidemics (
    epidemic text primary key,
    source text not null,
    import_id integer not null  -- the last import that brought it
);

create table epidemic_countries (
    epidemic text not null,
    country text not null,
    name text not null,
    population double check (population > 0 and isfinite(population)),
    edition date,
    primary key (epidemic, country)
);

-- A day without a report has no row. A negative count corrects earlier days.
create table epidemic_counts (
    epidemic text not null,
    country text not null,
    measure text not null check (measure in ('cases', 'deaths')),
    date date not null,
    count double not null check (isfinite(count)),
    edition date
);
comment on table epidemic_counts is 'key: epidemic, country, measure, date';

create table epidemic_revisions (
    import_id integer not null,
    epidemic text not null,
    country text not null,
    measure text not null,
    date date not null,
    former double not null,
    revised double not null
);

-- The last borders file that was imported: each pair once, in alphabetical order.
create table epidemic_borders (
    country text not null,
    neighbour text not null,
    primary key (country, neighbour)
);
