-- The areas whose stored days an import moved as another station would: at least three of them,
-- and mostly by 1.5 degrees or more in one direction. A station and a reanalysis differ by up to 2
-- degrees anyway, so that is the limit where the series changes source.
with shifts as (
    select
        area,
        temperatures.temperature - revisions.former as shift,
        if(revisions.revised is null, 2, 1.5) as largest_usual
    from temperature_revisions as revisions
    join temperatures using (area, date)
    where revisions.import_id = $id and not forecast
)

select area, count(*) as days, avg(shift) as shift
from shifts
group by area
having count(*) >= 3 and abs(median(shift)) >= max(largest_usual)
order by abs(avg(shift)) desc, area
