-- Each region's weekly total as the last download of a feed had it.
select
    region,
    year,
    week,
    deaths as former,
    provisional
from deaths
where feed = $feed and sex = 'T' and age_from = 0 and age_to = 999
