// Neighbourhood of nodes
//
// The nodes within some hops, nearest first. Each node is visited once and leads to at most
// `fanout` neighbours, the most probable first, so a hub cannot flood the result.
// `capped` marks the nodes that have more. Browser draws the edges between the nodes returned.
//
// $nodes (nodes): The ids or names to start from.
// $hops (integer = 1): The most edges to cross.
// $types (list = []): Only cross these relationship types. Empty means all.
// $direction (out|in|both = "both"): Which way to cross edges.
// $fanout (integer = 50): The most neighbours to take from one node.
// $limit (integer = 300): The most nodes to return.
WITH $nodes AS named,
     $hops AS hops,
     $types AS types,
     $direction AS direction
WITH *, @ids(named) AS ids
MATCH (@member(start)) WHERE @id(start) IN ids
WITH start, hops, types, direction ORDER BY @id(start)
WITH collect(start) AS starts, hops, types, direction
// One ring of new nodes per hop. `[x IN [value] | …][0]` is how an expression names a value.
WITH reduce(
  walk = {seen: starts, rings: [starts], hubs: []}, hop IN range(1, hops) |
  CASE WHEN size(walk.seen) >= $limit OR walk.rings[-1] = [] THEN walk ELSE [
    steps IN [[node IN walk.rings[-1] | {node: node, neighbours: COLLECT {
      MATCH (node)-[edge]-(next:@graph)
      WHERE (types = [] OR type(edge) IN types) AND @in_graph(edge)
        AND (direction <> 'out' OR startNode(edge) = node)
        AND (direction <> 'in' OR endNode(edge) = node)
      WITH next, edge ORDER BY coalesce(@probability(edge), 1.0) DESC, @id(next)
      RETURN DISTINCT next LIMIT $fanout + 1
    }}]] | [
      seen IN [COLLECT {
        UNWIND [{neighbours: walk.seen, all: true}] + steps AS step
        UNWIND CASE WHEN step.all THEN step.neighbours ELSE step.neighbours[..$fanout] END AS next
        RETURN DISTINCT next LIMIT $limit
      }] | {
        seen: seen,
        rings: walk.rings + [seen[size(walk.seen)..]],
        hubs: walk.hubs + [step IN steps WHERE size(step.neighbours) > $fanout | step.node]
      }
    ][0]
  ][0] END
) AS walk
WITH walk.rings AS rings, walk.hubs AS hubs
UNWIND range(0, size(rings) - 1) AS hop
UNWIND rings[hop] AS node
RETURN node, hop, node IN hubs AS capped
LIMIT $limit
