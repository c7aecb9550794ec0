"""The one way in which a table is read, whether it is a file or a data frame."""
