"""Words, the text index, and what a query means."""
