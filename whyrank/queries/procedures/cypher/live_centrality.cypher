// Live: central nodes
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $measure (text = "pagerank"): As for `whyrank centrality`.
// $limit (integer = 10): The most rows to return.
@live centrality measure: $measure, k: $limit;
OPTIONAL MATCH (node) WHERE elementId(node) = row.element
WITH node, row WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.score) AS score, @cell(note) AS note
ORDER BY toInteger(row.rank)
