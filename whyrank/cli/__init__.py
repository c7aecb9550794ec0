"""The command line. Commands parse, call the library and render; its packages load on first use."""
