// Export: edges as columns
//
// The edges that leave the given nodes, one row per relationship type.
// Edges that have a probability come in a row of their own.
//
// $keys (list): The nodes' keys.
UNWIND $keys AS key
MATCH (source)-[edge]->(target) WHERE id(source) = key AND NOT type(edge) STARTS WITH '_WHYRANK'
WITH key, id(target) AS target, type(edge) AS type, edge.probability AS probability
RETURN type,
       probability IS NOT NULL AS weighted,
       collect(key) AS sources,
       collect(target) AS targets,
       collect(probability) AS probabilities
