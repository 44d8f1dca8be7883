select * exclude (import_id)
from admissions
where $with_admissions
order by all
