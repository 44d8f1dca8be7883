-- How many counts of deaths each of these places has.
select
    place,
    count(*) as cells
from deaths
join regions using (dataset, region)
where place in (select unnest($places))
group by place
order by place
