// Export: nodes as columns
//
// One row per set of labels. Columns travel many times faster than a row per node.
//
// $keys (list): The nodes' keys.
// $properties (list = []): The properties to return beside id and name.
UNWIND $keys AS key
MATCH (node) WHERE @key(node) = key
RETURN labels(node) AS labels,
       collect(key) AS keys,
       collect(coalesce(@id(node), false)) AS ids,
       collect(coalesce(toStringOrNull(@name(node)), '')) AS names,
       collect([property IN $properties WHERE node[property] IS NOT NULL | node[property]]) AS values
