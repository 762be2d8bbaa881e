"""The present stage: show a result to the user, or write it to a file.

The modules, in reading order:

    terminal       Printing, and the layout of tables and lists in a terminal.
    progress       The line that shows what a slow command is doing.
    profiles       The figures about each cluster, which the summary and the report share.
    value_counts   How often each value of a column occurs, with ranges in their order.
    hints          What to try after a run.
    modes_table    The summary's table of modes.
    summary        The default output for one clustering.
    k_range        The output for a range of k.
    walkthrough/   The output of `explain`.
    paper_tables   The output of `reproduce`.
    pages/         The HTML pages of `--report`.
    labelled_csv   The file of `-o`: the input rows with their clusters.
    atomic         Writing a file completely or not at all.
"""
