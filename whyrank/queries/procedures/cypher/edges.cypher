// Edges of one schema edge
//
// The edges of one relationship type from one node type to another, the most probable first.
//
// $source (label): The type of the nodes that the edges leave.
// $type (label): The relationship type.
// $target (label): The type of the nodes that the edges reach.
// $limit (integer = 100): The most edges to return.
MATCH (source:@label(source))-[edge:@label(type)]->(target:@label(target))
MATCH (@member(source)), (target:@graph)
RETURN source, edge, target
ORDER BY coalesce(@probability(edge), 1.0) DESC, @id(source), @id(target)
LIMIT $limit
