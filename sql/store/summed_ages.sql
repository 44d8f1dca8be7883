-- Cells that were not published, as the sum of their ages, if those make up the whole.
with parts as (
    select
        series,
        width,
        period,
        age_from,
        age_to,
        amount,
        flags
    from published
    join (from feeds semi join lacking using (series) where not exact)
        using (dataset, region, sex, age_from, age_to)
    anti join (from cells semi join lacking using (series)) using (series, period)
),

widest_parts as (
    -- Providers list "85 and over" beside the single ages that it holds.
    from parts
    window younger as (
        partition by series, period
        order by age_from, age_to desc
        rows between unbounded preceding and 1 preceding
    )
    qualify age_from > coalesce(max(age_to) over younger, -2)
)

select
    series,
    period,
    sum(amount) as amount,
    bit_or(flags) as flags
from widest_parts
group by series, period, width
having sum(age_to - age_from + 1) filter (age_from >= 0) = width
