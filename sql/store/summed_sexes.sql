-- Both sexes together, where only men and women were published.
with parts as (
    select
        both_sexes as series,
        period,
        amount,
        flags
    from cells
    join (from series where sex <> 'T' and both_sexes in (from lacking)) using (series)
)

select
    series,
    period,
    sum(amount) as amount,
    bit_or(flags) as flags
from parts
anti join (from cells semi join lacking using (series)) using (series, period)
group by series, period
having count(*) = 2
