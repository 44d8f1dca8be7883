"""Reading text, tables, labels, dates and numbers as people really save them."""
