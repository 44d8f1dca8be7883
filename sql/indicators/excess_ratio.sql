select
    place,
    columns($time),
    deaths / nullif(expected, 0) as value,
    (deaths / nullif(expected, 0) - 1) * 100 as percent_over,
    deaths,
    expected,
    flags
from baseline
