// Live: what connects nodes
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $graph (label): The graph's label.
// $nodes (nodes): The query nodes.
// $limit (integer = 10): The most rows to return.
@live diverse ['k', $limit], ['node', $nodes];
WITH row, reduce(text = row.id, swap IN csv_swaps | replace(text, swap[0], swap[1])) AS id
@node_of_id
WITH node, row WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.score) AS score, row.note AS note
ORDER BY score DESC
