"""Stage 5, report: add up the results of a suite, and put them into words.

The modules, in reading order:

    coverage      What the cases have shown so far, and whether that is enough for a pass.
    declined      The runs that were refused, unsupported or cut short, by their messages.
    suite_report  `SuiteReport`, the outcome of a whole run.
    failure_text  How one failure is shown, and saved to a file if it is large.
"""
