select
    dataset,
    region,
    sex,
    age_from,
    age_to,
    date as period,
    population as amount,
    provisional::tinyint * 8 as flags
from population
