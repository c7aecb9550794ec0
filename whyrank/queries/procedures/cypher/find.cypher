// Find nodes
//
// Nodes whose id or name contains the text, in any case. Exact matches come first.
//
// $text (text): An id, a name, or a part of either.
// $type (text = null): Only nodes of this type.
// $limit (integer = 25): The most rows to return.
WITH $text AS text,
     $type AS type
MATCH (@member(node))
WHERE (toLower(@name(node)) CONTAINS toLower(text) OR toLower(@id(node)) CONTAINS toLower(text))
  AND (type IS NULL OR type IN labels(node))
RETURN node
ORDER BY @id(node) <> text, toLower(@name(node)) <> toLower(text), size(@name(node)), @id(node)
LIMIT $limit
