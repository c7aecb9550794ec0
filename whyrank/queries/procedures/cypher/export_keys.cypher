// Export: every node's key
//
// Keys are Neo4j's own node numbers. They hold only until the next write: never store them.
MATCH (node:@graph)
RETURN collect(@key(node)) AS keys
