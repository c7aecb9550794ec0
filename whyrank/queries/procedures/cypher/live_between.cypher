// Live: the most reliable subgraph between nodes
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $graph (label): The graph's label.
// $nodes (nodes): The query nodes.
// $budget (integer = 20): The most nodes.
// $service (text = "http://127.0.0.1:8765"): Its address. This one means the last that started.
// $token (text = ""): Its read token, if the database does not hold it.
@live
WITH csv_swaps, reduce(
  url = service.address + '/api/graphs/' + substring($graph, size('Graph_')) + '/between?format=csv&escape=percent',
  pair IN [['token', service.token]] + [['budget', $budget]] + [id IN $nodes | ['node', id]] |
  CASE coalesce(pair[1], '') WHEN '' THEN url ELSE url + '&' + pair[0] + '='
    + reduce(text = toString(pair[1]), swap IN url_swaps | replace(text, swap[0], swap[1])) END
) AS url
LOAD CSV WITH HEADERS FROM url AS row
WITH row.note AS note, [cell IN [row.source, row.target, row.type] |
  reduce(text = cell, swap IN csv_swaps | replace(text, swap[0], swap[1]))] AS cells
WITH note, cells, cells[0] AS id
@node_of_id
OPTIONAL MATCH (node)-[edge]-(target)
WHERE cells[1] IN [@id(target), elementId(target)] AND type(edge) = cells[2]
WITH edge, note WHERE edge IS NOT NULL OR note IS NOT NULL
RETURN DISTINCT startNode(edge) AS source, edge, endNode(edge) AS target, note
