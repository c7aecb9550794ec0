"""Authority flow on Apache Spark. Only this package imports pyspark, and only when it is used."""
