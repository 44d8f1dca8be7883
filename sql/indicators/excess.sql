select
    place,
    year,
    week,
    deaths - expected as value,
    deaths,
    expected,
    flags
from baseline
