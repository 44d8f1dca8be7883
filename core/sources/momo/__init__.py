"""MoMo, ISCIII's daily mortality monitor: one very large file, which is read in pieces."""
