"""The command line. Commands parse, call the library and render; they import it lazily."""
