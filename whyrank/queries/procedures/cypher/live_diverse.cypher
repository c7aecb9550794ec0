// Live: what connects nodes
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $graph (label): The graph's label.
// $nodes (nodes): The query nodes.
// $limit (integer = 10): The most rows to return.
// $service (text = "http://127.0.0.1:8765"): Its address. This one means the last that started.
// $token (text = ""): Its read token, if the database does not hold it.
@live
WITH csv_swaps, reduce(
  url = service.address + '/api/graphs/' + substring($graph, size('Graph_')) + '/diverse?format=csv&escape=percent',
  pair IN [['token', service.token]] + [['k', $limit]] + [id IN $nodes | ['node', id]] |
  CASE coalesce(pair[1], '') WHEN '' THEN url ELSE url + '&' + pair[0] + '='
    + reduce(text = toString(pair[1]), swap IN url_swaps | replace(text, swap[0], swap[1])) END
) AS url
LOAD CSV WITH HEADERS FROM url AS row
WITH row, reduce(text = row.id, swap IN csv_swaps | replace(text, swap[0], swap[1])) AS id
@node_of_id
WITH node, row WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.score) AS score, row.note AS note
ORDER BY score DESC
