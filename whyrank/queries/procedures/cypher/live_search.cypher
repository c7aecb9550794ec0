// Live: search
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $query (text = ""): Words, a name, a list with commas, or a question.
// $limit (integer = 10): The most rows to return.
// $offset (integer = null): How many of the best to pass over.
// $diverse (boolean = null): Whether to leave out near-copies of results.
// $repulsion (number = null): How strongly diverse picks keep apart.
// @search_options
@live search q: $query, k: $limit, offset: $offset, diverse: $diverse, repulsion: $repulsion,
  @search_options;
OPTIONAL MATCH (node) WHERE elementId(node) = row.element
WITH node, row WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.score) AS score, @cell(why) AS why, @cell(note) AS note
ORDER BY toInteger(row.rank)
