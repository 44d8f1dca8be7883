"""Each page's own parts, in a module or a package that is named after the page."""
