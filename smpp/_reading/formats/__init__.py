"""Each file format, and each kind of data frame, as a table of cells."""
