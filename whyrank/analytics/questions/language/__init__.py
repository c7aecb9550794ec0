"""English words, and the steps, types and properties of a graph that they may stand for."""
