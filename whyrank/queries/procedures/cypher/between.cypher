// Subgraph between nodes
//
// The edges of the paths with the fewest hops between each pair of the nodes, in either direction.
//
// $nodes (nodes): Two or more ids or names.
// $hops (integer = 6): Leave out pairs that are further apart. At most 15.
// $paths (integer = 25): The most paths to take for one pair.
WITH $nodes AS named
WITH *, @ids(named) AS ids
MATCH (@member(first)) WHERE @id(first) IN ids
MATCH (@member(last)) WHERE @id(last) IN ids AND @id(first) < @id(last)
CALL (first, last) {
  MATCH path = allShortestPaths((first)-[*..15]-(last))
  WHERE all(node IN nodes(path) WHERE EXISTS { MATCH (node:@graph) })
    AND all(edge IN relationships(path) WHERE @in_graph(edge))
  RETURN path LIMIT $paths
}
WITH path WHERE length(path) <= $hops
UNWIND relationships(path) AS edge
RETURN DISTINCT startNode(edge) AS source, edge, endNode(edge) AS target
