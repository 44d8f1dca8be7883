"""Deaths from heat and cold, after Ballester and others (2023), Nature Medicine 29, 1857-1866.

`regression` fits each region's curve of risk, `pooling` lets the regions learn from one another,
`draws` simulates the curves' errors, and `attribution` turns curves into deaths.
`docs/temperature.md` has the method, and where it departs from the paper.
"""
