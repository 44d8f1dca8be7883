-- The imported land borders.
from epidemic_borders
where $with_epidemics
order by all
