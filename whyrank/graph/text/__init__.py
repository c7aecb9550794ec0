"""Words, the text index, and what a query means.

A query goes one way: `syntax` parses it, `candidates` looks up what its spans may stand for,
`scoring` makes readings of those and scores them, and `reading` picks the best.
"""
