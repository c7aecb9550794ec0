"""The HTTP API and the explorer. Routes parse, call the library and render."""
