"""How the marks on a query's results shape its ranking."""
