"""The fast engine: the results of `refkmodes.paper`, with all rows handled at once.

A set of rows is one integer, whose bit i is 1 if row i is in the set. Each value of each column
has such a set. Integers are written with bit 0 on the right, so the rows run from right to left:

    row                3  2  1  0
    drink              t  c  t  t      t(ea), c(offee)
    size               l  l  l  s      l(arge), s(mall)

    drink is t         1  0  1  1      = 0b1011
    drink is c         0  1  0  0      = 0b0100
    size is l          1  1  1  0      = 0b1110
    size is s          0  0  0  1      = 0b0001

A cluster is a set of rows too, so counting a value in a cluster is an `&` and a `bit_count`:

>>> tea, cluster = 0b1011, 0b1110
>>> (tea & cluster).bit_count()
2

A number for each row, such as its distance to a mode, is stored as one set for each binary
digit. These are the distances to the mode (t, s):

    drink is not t     0  1  0  0
    size is not s      1  1  1  0
    their sum          1  2  1  0
    its ones digit     1  0  1  0      = not_t ^ not_s
    its twos digit     0  1  0  0      = not_t & not_s

So one `^` and one `&` add for all rows at once, and Python runs them over 30 rows at a step.

The modules, in reading order:

    digits       Arithmetic on numbers that are stored in this way.
    index        The table as sets of rows: distances, frequencies and scores.
    steps        What an engine yields for each seed, assignment and update.
    seeding      The methods that pick seed rows.
    alternation  The k-modes loop.
"""
