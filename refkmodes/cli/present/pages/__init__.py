"""`--report`: self-contained pages, with inline SVG, no scripts and no outside requests."""
