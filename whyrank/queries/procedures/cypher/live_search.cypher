// Live: search
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $graph (label): The graph's label.
// $query (text): Words, a name, a list with commas, or a question.
// $type (text = null): Only nodes of this type.
// $limit (integer = 10): The most rows to return.
// $match (any|all = null): Whether to be near all parts of the query, or add their scores.
// $method (auto|objectrank2|objectrank = null): How to read the query.
// $service (text = "http://127.0.0.1:8765"): Its address. This one means the last that started.
// $token (text = ""): Its read token, if the database does not hold it.
@live
WITH csv_swaps, reduce(
  url = service.address + '/api/graphs/' + substring($graph, size('Graph_')) + '/search?format=csv&escape=percent',
  pair IN [['token', service.token]] + [['q', $query], ['type', $type], ['k', $limit],
                                 ['match', $match], ['method', $method]] |
  CASE coalesce(pair[1], '') WHEN '' THEN url ELSE url + '&' + pair[0] + '='
    + reduce(text = toString(pair[1]), swap IN url_swaps | replace(text, swap[0], swap[1])) END
) AS url
LOAD CSV WITH HEADERS FROM url AS row
WITH row, reduce(text = row.id, swap IN csv_swaps | replace(text, swap[0], swap[1])) AS id
@node_of_id
WITH node, row WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.score) AS score, row.note AS note
ORDER BY score DESC
