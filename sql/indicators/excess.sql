select
    place,
    columns($time),
    deaths - expected as value,
    deaths,
    expected,
    flags
from baseline
