// Export: edges as columns
//
// The edges that leave the given nodes, one row per relationship type.
// Edges that have a probability come in a row of their own.
//
// $keys (list): The nodes' keys.
UNWIND $keys AS key
MATCH (source)-[edge]->(target) WHERE @key(source) = key AND @in_graph(edge)
WITH key, @key(target) AS target, type(edge) AS type, @probability(edge) AS probability
RETURN type,
       probability IS NOT NULL AS weighted,
       collect(key) AS sources,
       collect(target) AS targets,
       collect(probability) AS probabilities
