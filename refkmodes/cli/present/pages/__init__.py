"""`--report`: self-contained HTML pages, with inline SVG, no scripts and no outside requests.

The modules, in reading order:

    markup        The frame of a page, its style, its tables, and the escaping of text.
    charts        The SVG charts.
    run_sections  The sections that describe one clustering.
    preparation   The sections that show the ranges of --bins and the options of --split.
    clustering    The page for one clustering, or for a range of k.
    reproduction  The page for `reproduce`.
"""
