-- The feed's stored counts that a download lacks, by region and week. A zero may come back as
-- "missing", and deaths of unknown age find their age, so neither is a loss.
select
    region,
    year,
    week
from deaths
anti join incoming using (region, sex, age_from, age_to, year, week)
where dataset = $dataset
    and region in (select unnest($regions))
    and feed = $feed
    and year >= $first_year
    and age_from >= 0
    and deaths > 0
group by all
