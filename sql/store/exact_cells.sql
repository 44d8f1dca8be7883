-- The cells that were published as they are needed. They come before any sum of parts.
select
    series,
    period,
    amount,
    flags
from published
join (from feeds where exact) using (dataset, region, sex, age_from, age_to)
