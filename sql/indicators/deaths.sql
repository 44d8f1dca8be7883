select
    place,
    columns($time),
    deaths as value,
    flags
from counts
