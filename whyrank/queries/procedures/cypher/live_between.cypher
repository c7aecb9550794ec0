// Live: the most reliable subgraph between nodes
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $nodes (nodes): The query nodes.
// $budget (integer = 20): The most nodes.
@live between node: $nodes, budget: $budget;
OPTIONAL MATCH (one)-[edge]-(other)
WHERE elementId(one) = row.one AND elementId(other) = row.other
  AND type(edge) = @cell(relationship)
WITH edge, @cell(note) AS note WHERE edge IS NOT NULL OR note IS NOT NULL
WITH edge, max(note) AS note
RETURN startNode(edge) AS source, edge, endNode(edge) AS target, note
