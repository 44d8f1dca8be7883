-- The sources that each dataset has cells from.
select dataset, source from deaths
union
select dataset, source from population
