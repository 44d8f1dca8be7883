-- The feed's stored cells that a download lacks, by region and week. Deaths of unknown age find
-- their age, so they are no loss.
select
    region,
    year,
    week,
    count(*) filter (deaths > 0) as counts,
    count(*) filter (deaths = 0) as zeros,
    max(deaths) as largest,
    not bool_or(weeks.region is not null) as whole_week
from deaths
anti join incoming using (region, sex, age_from, age_to, year, week)
left join weeks using (region, year, week)
where dataset = $dataset
    and region in (select unnest($regions))
    and feed = $feed
    and year >= $first_year
    and age_from >= 0
group by all
