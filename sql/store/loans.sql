-- Each place that uses the population of a lender: the same region in the dataset that its own
-- declares, if that has any. `cells` is how many that has.
with declared as (
    select
        unnest($borrowers::text[]) as dataset,
        unnest($lenders::text[]) as lending
),

populated as (
    select
        dataset as lending,
        region,
        count(*) as cells
    from population
    group by all
)

select
    borrower.place,
    lender.place as lender,
    cells
from regions as borrower
join declared using (dataset)
join populated using (lending, region)
join regions as lender on lender.dataset = lending and lender.region = borrower.region
