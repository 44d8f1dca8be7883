-- One epidemic's daily cases, or deaths.
select
    country,
    date,
    count
from epidemic_counts
where epidemic = $epidemic and measure = $measure
