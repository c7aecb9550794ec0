// Live: the sources of a score
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $graph (label): The graph's label.
// $query (text = ""): Words, a name, a list with commas, or a question.
// $node (text): The id or name of the node to explain.
// $limit (integer = 10): The most rows to return.
// @search_options
@live explain ['q', $query], ['node', $node], ['k', $limit], @search_options;
WITH row, reduce(text = row.id, swap IN csv_swaps | replace(text, swap[0], swap[1])) AS id
@node_of_id
WITH node, row WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.contribution) AS contribution, row.note AS note
ORDER BY contribution DESC
