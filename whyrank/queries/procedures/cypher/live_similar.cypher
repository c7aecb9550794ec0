// Live: similar nodes
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $node (text): The id or name of the node to compare with.
// $limit (integer = 10): The most rows to return.
// $where (text = null): Only nodes that meet this condition, such as year >= 2015.
// $diverse (boolean = null): Whether to leave out near-copies of results.
// $repulsion (number = null): How strongly diverse picks keep apart.
// $profile (text = null): The profile to use.
@live similar node: $node, k: $limit, where: $where, diverse: $diverse, repulsion: $repulsion,
  profile: $profile;
OPTIONAL MATCH (node) WHERE elementId(node) = row.element
WITH node, row WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.score) AS score, @cell(why) AS reason, @cell(note) AS note
ORDER BY toInteger(row.rank)
