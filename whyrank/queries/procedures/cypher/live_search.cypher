// Live: search
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
// $graph (label): The graph's label.
// $query (text = ""): Words, a name, a list with commas, or a question.
// $limit (integer = 10): The most rows to return.
// $offset (integer = null): How many of the best to pass over.
// $diverse (boolean = null): Whether to leave out near-copies of results.
// $repulsion (number = null): How strongly diverse picks keep apart.
// @search_options
@live search ['q', $query], ['k', $limit], ['offset', $offset],
    ['diverse', $diverse], ['repulsion', $repulsion], @search_options;
WITH row, linenumber() AS line,
     reduce(text = row.id, swap IN csv_swaps | replace(text, swap[0], swap[1])) AS id
@node_of_id
WITH node, row, line WHERE node IS NOT NULL OR row.note IS NOT NULL
RETURN node, toFloat(row.score) AS score, row.note AS note
ORDER BY line
