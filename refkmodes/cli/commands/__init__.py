"""One module for each command. Each has `run(argv)`, which returns the exit status.

The modules, in reading order:

    cluster    `refkmodes FILE -k K`: cluster a file. This is the default command.
    explain    Show one run step by step, in the paper's notation.
    predict    Assign new rows to the modes of a saved result.
    verify     Check a result from any implementation.
    conform    Test a whole implementation. Its flags are in `conform_flags`.
    reproduce  Recompute the paper's tables.
"""
