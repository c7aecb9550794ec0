"""The model: schema, rates, arrays and text index. Knows no file format and no database."""
