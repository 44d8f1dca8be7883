"""What results show, as values that are ready to be put into words.

The functions here load and compute whatever a sentence needs besides the table that it speaks of,
such as the population behind it or the model's figure for the same weeks.
`core.present` has the words.
"""
