"""Judge a whole program: asking, levels, shrinking and the report."""
