"""Bytes to rows: folders, archives, encodings, delimiters, sheets, and JSON and XML streams."""
