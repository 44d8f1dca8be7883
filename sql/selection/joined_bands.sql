-- Each region's bands joined into the age groups asked for. A group that lacks a band is missing.
with members as (
    select
        unnest($member_places) as place,
        unnest($member_starts) as band,
        unnest($member_widths) as width,
        unnest($group_starts::smallint[]) as group_start,
        unnest($group_widths::smallint[]) as group_width
)

select
    place,
    group_start as band,
    group_width as width,
    sum(weight) as weight,
    year,
    week,
    sum(deaths) as deaths,
    sum(population) as population,
    bit_or(flags) as flags,
    sum(deaths_so_far) as deaths_so_far,
    bit_or(flags_so_far) as flags_so_far
from stored_cells
join members using (place, band, width)
group by place, group_start, group_width, year, week
having sum(stored_cells.width) = group_width
