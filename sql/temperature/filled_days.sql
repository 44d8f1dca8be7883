-- The days that have only an estimate in any of these areas.
select distinct date
from days
where filled and area in (select unnest($areas))
order by date
