-- The last week, as year * 100 + week, that all of Spain's stored communities have unestimated.
with ends as (
    select max(year::integer * 100 + week) as last_week
    from deaths
    where dataset = 'spain' and source <> 'ine'
    group by region
)

select min(last_week)
from ends
