// Schema with counts
//
// One row per node type, then one per schema edge.
CALL () {
  MATCH (@member(node))
  WITH labels(node) AS source, count(*) AS count
  RETURN source, null AS type, null AS target, count
  UNION ALL
  MATCH (@member(source))-[edge]->(target:@graph)
  WHERE @in_graph(edge)
  RETURN labels(source) AS source, type(edge) AS type, labels(target) AS target, count(*) AS count
}
WITH @type(source) AS source, type, count,
     CASE WHEN type IS NOT NULL THEN @type(target) END AS target
RETURN source, type, target, sum(count) AS count
ORDER BY type IS NOT NULL, source, type, target
