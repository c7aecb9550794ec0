// Export: nodes as columns
//
// One row per set of labels. Columns travel many times faster than a row per node.
//
// $keys (list): The nodes' keys.
// $properties (list = []): The properties to return beside id and name.
UNWIND $keys AS key
MATCH (node) WHERE id(node) = key
RETURN labels(node) AS labels,
       collect(key) AS keys,
       collect(coalesce(node.id, false)) AS ids,
       collect(coalesce(toStringOrNull(node.name), '')) AS names,
       collect([property IN $properties WHERE node[property] IS NOT NULL | node[property]]) AS values
