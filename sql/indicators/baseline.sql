-- Each week beside its mean over the $window years before, all of which must have that week.
-- A year whose window would touch 2020-2022 takes the mean of $fixed_years, as does every year
-- when the user gave them. Week 53 is compared with week 52.
select
    place,
    year,
    week,
    deaths,
    flags,
    case
        when $always_fixed or year between 2021 and 2022 + $window
            then if(count(fixed) over same_week = len($fixed_years), avg(fixed) over same_week, null)
        when count(ordinary) over years_before = $window
            then avg(ordinary) over years_before
    end as expected
from (
    select
        *,
        if(week <= 52, deaths, null) as ordinary,
        if(list_contains($fixed_years, year), ordinary, null) as fixed
    from counts
)
window
    same_week as (partition by place, least(week, 52)),
    years_before as (same_week order by year range between $window preceding and 1 preceding)
