select
    dataset,
    region,
    sex,
    age_from,
    age_to,
    year::integer * 100 + week as period,
    deaths as amount,
    provisional::tinyint | (estimated::tinyint * 2) as flags
from deaths
