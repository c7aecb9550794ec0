// Live: what connects nodes
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $nodes (nodes): The query nodes.
// $limit (integer = 10): The most rows to return.
@live diverse node: $nodes, k: $limit;
OPTIONAL MATCH (node) WHERE elementId(node) = row.element
WITH node, row WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.score) AS score, @cell(why) AS why, @cell(note) AS note,
  COLLECT {
    UNWIND split(row.via, ' ') AS id MATCH (other) WHERE elementId(other) = id RETURN other
  } AS via
ORDER BY toInteger(row.rank)
