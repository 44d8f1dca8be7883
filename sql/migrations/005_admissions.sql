-- Spain's weekly hospital admissions for severe acute respiratory infection, and their tests.
--
-- The indicator `rate` is by age group, and has an empty pathogen. `tests`, `detections` and
-- `positivity` (a percentage) are by pathogen. A week without a value has no row.
create table admissions (
    indicator text not null check (indicator in ('rate', 'tests', 'detections', 'positivity')),
    pathogen text not null,
    ages text not null,  -- as 65+, or all
    year smallint not null,
    week smallint not null,
    value double not null check (value >= 0),
    source text not null,
    import_id integer not null
);
comment on table admissions is 'key: indicator, pathogen, ages, year, week';

create table admission_revisions (
    import_id integer not null,
    indicator text not null,
    pathogen text not null,
    ages text not null,
    year smallint not null,
    week smallint not null,
    former double not null,
    revised double not null,
    former_source text not null
);
