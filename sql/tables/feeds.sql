-- How far the cells of each feed go, as text that sorts: 2020-W14 or 2020-01-01. Imported cells
-- have an empty feed. INE's definitive and provisional population are two tables at the source.
with weeks as (
    select
        dataset,
        source,
        feed,
        max(year::integer * 100 + week) as last,
        min(year::integer * 100 + week) filter (provisional or estimated) as first_provisional
    from deaths
    group by all
)

select
    dataset,
    'deaths' as measure,
    source,
    feed,
    false as provisional_table,
    printf('%04d-W%02d', last // 100, last % 100) as stored,
    printf('%04d-W%02d', first_provisional // 100, first_provisional % 100) as first_provisional
from weeks

union all

select
    dataset,
    'population',
    source,
    feed,
    source = 'ine' and feed = '' and provisional as provisional_table,
    max(date)::text,
    (min(date) filter (provisional))::text
from population
group by dataset, source, feed, provisional_table
