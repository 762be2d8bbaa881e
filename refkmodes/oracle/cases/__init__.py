"""Make the requests that the oracle sends to an implementation under test.

Some are the spec's stored test vectors. Most are generated from a random seed, in three steps:
a generator builds a table of integer codes, its ties may be removed so that only one result is
legal, and the codes are spelled as text. Nothing here judges a reply.

The modules, in reading order:

    case             A case: one request, with its name and purpose.
    suites           Which cases each suite asks, and in what order.
    vectors          The spec's test vectors, as cases.
    recipes          The spec's recipes for tables that are too large to store.
    sizes            How large and how many the generated cases are, in each size class.
    families         The general families of generated cases, with their names and purposes.
    shortcuts        The families that each expose one shortcut of fast code.
    random_requests  Small random requests, which need no generator.
    case_factory     Wrap a generator as a case.
    sampler          Random sizes and indexes that favour the boundaries where code breaks.
    coded_request    A request in integer codes, which is what a generator returns.
    tie_removal      Edit a table until its run meets no tie.
    frequencies      How common each value is, and a score that is rounded carelessly.
    spelling         Turn the codes into text.
    generators/      One module for each kind of table.
"""
