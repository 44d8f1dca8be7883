-- The cells that one import revised or withdrew, the largest change first.
select
    dataset,
    measure,
    region,
    sex,
    age_from,
    age_to,
    coalesce(date::text, printf('%04d-W%02d', year, week)) as period,
    former,
    revised,
    revised - former as change,
    former_source
from revisions
where import_id = $import_id
order by measure, abs(coalesce(change, former)) desc, period desc, region, sex, age_from, age_to
limit $most
