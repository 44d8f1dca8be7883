"""A stated reading, applied to a table before its reader sees it; and what a table leaves open."""
