"""The Python face of a database: joins loaders, queries and the local server."""
