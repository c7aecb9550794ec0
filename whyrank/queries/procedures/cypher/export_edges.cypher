// Export: edges as columns
//
// The edges that leave the given nodes, one row per relationship type.
// Edges that have a probability come in a row of their own.
//
// $keys (list): The nodes' keys.
// $weight (text = null): The property to return as `weights`. An edge that lacks it gives false.
// $properties (list = []): The properties to return as `values`.
UNWIND $keys AS key
MATCH (source)-[edge]->(target) WHERE @key(source) = key AND @in_graph(edge)
WITH key, edge, @key(target) AS target, type(edge) AS type, @probability(edge) AS probability
RETURN type,
       probability IS NOT NULL AS weighted,
       collect(key) AS sources,
       collect(target) AS targets,
       collect(probability) AS probabilities,
       collect(CASE WHEN $weight IS NOT NULL THEN coalesce(edge[$weight], false) END) AS weights,
       collect(CASE WHEN $properties <> [] THEN [name IN $properties | edge[name]] END) AS values
