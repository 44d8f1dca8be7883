-- The weekly deaths of a dataset's regions, for the widest sex and ages that most of them have.
with chosen as (
    select sex, band, width
    from coverage
    join regions using (place)
    where dataset = $dataset
    group by sex, band, width
    order by count(*) desc, width desc, sex = 'T' desc, band desc, sex
    limit 1
)

select region, year::integer * 100 + week as period, deaths as count
from weekly
semi join chosen using (sex, band, width)
join regions using (place)
where dataset = $dataset
