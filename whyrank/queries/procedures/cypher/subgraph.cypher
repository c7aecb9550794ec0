// Edges among nodes
//
// Every edge whose two ends are both among the nodes.
//
// $nodes (nodes): The nodes.
MATCH (source:@graph) WHERE @id(source) IN $nodes
WITH collect(source) AS chosen
UNWIND chosen AS source
MATCH (source)-[edge]->(target) WHERE target IN chosen AND @in_graph(edge)
RETURN source, edge, target
ORDER BY @id(source), @id(target)
