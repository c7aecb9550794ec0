"""Knowledge graphs: RDF, and what graph databases and language models' pipelines write."""
