// Live: the most reliable subgraph between nodes
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $graph (label): The graph's label.
// $nodes (nodes): The query nodes.
// $budget (integer = 20): The most nodes.
@live between ['budget', $budget], ['node', $nodes];
WITH row.note AS note, [cell IN [row.source, row.target, row.type] |
  reduce(text = cell, swap IN csv_swaps | replace(text, swap[0], swap[1]))] AS cells
WITH note, cells, cells[0] AS id
@node_of_id
OPTIONAL MATCH (node)-[edge]-(target)
WHERE cells[1] IN [@id(target), elementId(target)] AND type(edge) = cells[2]
WITH edge, note WHERE edge IS NOT NULL OR note IS NOT NULL
RETURN DISTINCT startNode(edge) AS source, edge, endNode(edge) AS target, note
