// Live: the sources of a score
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $query (text = ""): Words, a name, a list with commas, or a question.
// $node (text): The id or name of the node to explain.
// $limit (integer = 10): The most rows to return.
// @search_options
@live explain q: $query, node: $node, k: $limit, @search_options;
OPTIONAL MATCH (node) WHERE elementId(node) = row.element
WITH node, row WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.contribution) AS contribution, @cell(note) AS note
ORDER BY contribution DESC
