"""Several files to one checked data set."""
