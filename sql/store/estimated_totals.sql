-- The totals that are stored from one table of estimates.
select region, year, week, deaths
from deaths
where dataset = $dataset and feed = $table and sex = 'T' and age_from = 0 and age_to = 999
