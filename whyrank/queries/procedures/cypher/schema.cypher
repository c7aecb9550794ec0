// Schema with counts
//
// One row per node type, then one per schema edge.
//
// $graph (label): The graph's label.
CALL () {
  MATCH (node:@graph)
  WITH labels(node) AS source, count(*) AS count
  RETURN source, null AS type, null AS target, count
  UNION ALL
  MATCH (source:@graph)-[edge]->(target:@graph)
  WHERE @in_graph(edge)
  RETURN labels(source) AS source, type(edge) AS type, labels(target) AS target, count(*) AS count
}
WITH [label IN source WHERE label <> $graph AND NOT label STARTS WITH '_Whyrank'][0] AS source,
     type,
     [label IN target WHERE label <> $graph AND NOT label STARTS WITH '_Whyrank'][0] AS target,
     count
RETURN source, type, target, sum(count) AS count
ORDER BY type IS NOT NULL, source, type, target
