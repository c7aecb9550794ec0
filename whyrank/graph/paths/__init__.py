"""Property paths: their syntax, and the automaton that follows one on a schema."""
