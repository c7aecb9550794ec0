// Live: recommend
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
// The first run for a relationship learns its routes, which takes some seconds.
//
// $node (text): The id or name of the node that gets the recommendations.
// $relationship (text): The type of the edges to recommend.
// $reverse (boolean = null): Whether to list sources of edges to the node, and not targets.
// $type (list = null): Only nodes of these types.
// $limit (integer = 10): The most rows to return.
// $where (text = null): Only nodes that meet this condition, such as year >= 2015.
// $diverse (boolean = null): Whether to leave out near-copies of results.
// $repulsion (number = null): How strongly diverse picks keep apart.
// $profile (text = null): The profile to use, with any routes that it has saved.
@live recommend node: $node, relationship: $relationship, reverse: $reverse, type: $type,
  k: $limit, where: $where, diverse: $diverse, repulsion: $repulsion, profile: $profile;
OPTIONAL MATCH (node) WHERE elementId(node) = row.element
WITH node, row WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.score) AS score, @cell(why) AS reason, @cell(note) AS note
ORDER BY toInteger(row.rank)
