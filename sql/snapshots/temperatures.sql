select * exclude (import_id)
from temperatures
where $with_temperatures
order by area, date
