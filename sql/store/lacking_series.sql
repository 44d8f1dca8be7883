-- The series that lack a period for which anything was published. Only they need sums of parts.
select series
from series
left join (select series, count(*) as periods from cells group by series) using (series)
where coalesce(periods, 0) < (select count(distinct period) from published)
