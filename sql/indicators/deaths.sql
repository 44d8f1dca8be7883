select
    place,
    year,
    week,
    deaths as value,
    flags
from counts
