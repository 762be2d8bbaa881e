"""Section 5 of the paper: its four data sets, and the experiments behind Tables 1 and 2.

The modules, in reading order:

    datasets      The four data sets: the paper's figures for them, and how their files are read.
    download      Fetches a data set's file.
    trials        Clusters one data set many times, and measures each run's accuracy.
    reproduction  Plans the runs behind Table 2, and collects their figures.
"""
