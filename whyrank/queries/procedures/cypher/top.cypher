// Top nodes by a score
//
// The nodes with the highest values of a property, such as one stored by --write.
//
// $graph (label): The graph's label.
// $property (text): The property that holds the score.
// $type (text = null): Only nodes of this type.
// $limit (integer = 10): The most nodes to return.
MATCH (node:@graph)
WHERE node[$property] IS NOT NULL AND ($type IS NULL OR $type IN labels(node))
RETURN node, node[$property] AS score
ORDER BY score DESC, @id(node)
LIMIT $limit
