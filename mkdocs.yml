site_name: whyrank
use_directory_urls: false
exclude_docs: |
  *.py
  __pycache__/

theme:
  name: readthedocs
  highlightjs: false  # It would load from a CDN.
  navigation_depth: 3

extra_javascript:
  - search-flags.js

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Home: index.md
  - Tutorials:
      - tutorials/your-neo4j.md
      - tutorials/tables.md
      - tutorials/literature.md
      - tutorials/symptoms.md
  - How to:
      - how-to/load.md
      - how-to/tables.md
      - how-to/attach.md
      - how-to/search.md
      - how-to/narrow.md
      - how-to/questions.md
      - how-to/recommend.md
      - how-to/connect.md
      - how-to/mining.md
      - how-to/explain.md
      - how-to/findings.md
      - how-to/feedback.md
      - how-to/evaluate.md
      - how-to/write.md
      - how-to/service.md
      - how-to/dashboards.md
      - how-to/retrieval.md
      - how-to/python.md
      - how-to/neo4j.md
      - how-to/spark.md
  - Concepts:
      - concepts.md
  - Reference:
      - reference/cli.md
      - reference/python.md
      - reference/http.md
      - reference/cypher.md
      - reference/json.md
      - reference/settings.md
      - reference/codes.md
      - reference/formats.md
      - reference/ranking.md
      - reference/storage.md
      - reference/guarantees.md
      - reference/measurements.md
      - architecture.md
