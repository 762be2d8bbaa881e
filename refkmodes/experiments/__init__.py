"""§5 of the paper: the four data sets, Table 1 and Table 2."""
