"""Parquet tables to a typed graph in Spark, under the rules of `graph.tables`."""
