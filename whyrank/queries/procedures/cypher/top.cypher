// Top nodes by a score
//
// The nodes with the highest values of a property, such as one stored by --write.
//
// $property (text): The property that holds the score.
// $type (text = null): Only nodes of this type.
// $limit (integer = 10): The most nodes to return.
WITH $property AS property,
     $type AS type
OPTIONAL MATCH (written:_WhyrankProperty {graph: @graph_name, name: property})
MATCH (@member(node))
WHERE node[property] IS NOT NULL AND (type IS NULL OR type IN labels(node))
RETURN node, node[property] AS score, written.written_at AS written_at
ORDER BY score DESC, @id(node)
LIMIT $limit
