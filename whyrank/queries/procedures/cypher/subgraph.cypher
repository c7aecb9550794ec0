// Edges among nodes
//
// Every edge whose two ends are both among the nodes.
//
// $nodes (nodes): Their ids or names.
WITH $nodes AS named
WITH *, @ids(named) AS ids
MATCH (@member(source)) WHERE @id(source) IN ids
WITH collect(source) AS chosen
UNWIND chosen AS source
MATCH (source)-[edge]->(target) WHERE target IN chosen AND @in_graph(edge)
RETURN source, edge, target
ORDER BY @id(source), @id(target)
