"""The generators of tables. Each says what it builds, and which kind of bug that exposes.

A generator takes `rng`, its source of random numbers, and usually the `shape` to aim for. It
returns a CodedRequest: a table of integer codes, with k and a start.

The modules, in reading order:

    groups        Ordinary tables: noisy groups, tight groups, and rows along a path.
    loop          Runs that depend on when the modes are updated, and on when the loop stops.
    narrow_leads  Modes and seeds that win by a single row.
    values        Columns with many values, and starting modes with values that no row has.
    enlarged      A small run inside a large table, or with its rows and columns repeated.
    tied_scores   Rows that tie exactly as seeds, through different frequencies.
    near_ties     Large distances and match counts that differ by just 1.
    similar_rows  Different rows and modes that a packed key or a weak hash takes for equal.
    stalls        Runs whose cost stays level for a while, and then falls again.
    series        Consecutive requests that differ as little as possible.
"""
