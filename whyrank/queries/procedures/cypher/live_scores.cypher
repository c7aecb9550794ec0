// Live: written scores, and whether they are up to date
//
// Needs `whyrank serve`, at an address that the Neo4j server can reach.
//
@live scores ;
RETURN @cell(property) AS property, @cell(about) AS about, row.written_at AS written_at,
       row.state AS state, @cell(note) AS note
