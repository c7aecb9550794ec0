"""The Cypher that asks the running service, by LOAD CSV, and reads the cells of its answer."""

import re
from collections.abc import Mapping
from textwrap import wrap
from urllib.parse import quote

from whyrank.queries.catalog.service_lookup import LOOKUP

# Those with a meaning in a query string, and those that java.net.URI refuses: ASCII's unsafe
# signs, and Unicode's controls and separators. It passes all others on as UTF-8.
_SIGNS = '%&+#"<>\\^`{|}'
_UNSEEN = (
    *range(0x21), *range(0x7F, 0xA1), 0x1680, *range(0x2000, 0x200B), 0x2028, 0x2029, 0x202F,
    0x205F, 0x3000,
)  # fmt: skip

_REQUEST = """WITH {{
{asked}
}} AS asked,
  {address} AS address,
  {token} AS token
// The rest needs no change. Cypher cannot encode a URL, so each of `codes` is a sign and its code.
WITH asked, {lookup} AS service, split({codes}, ',') AS codes
WITH asked {{.*, token: {sent_token}}} AS asked, service.address AS address, codes
LOAD CSV WITH HEADERS FROM reduce(
  url = address + '/api/graphs/' + @graph_name + '/{route}?format=cypher', key IN keys(asked) |
  reduce(longer = url, value IN [value IN [] + coalesce(asked[key], []) WHERE value <> ''] |
    longer + '&' + key + '=' + reduce(
      text = toString(value), code IN codes | replace(text, left(code, 1), '%' + substring(code, 1))
    ))
) AS row"""


def request(
    route: str, asked: Mapping[str, str], address: str, token: str, *, is_encoded: bool = False
) -> str:
    """Clauses that give each `row` of the answer. All arguments but the `route` are Cypher.

    A value of `asked` is one, a list or null. With `is_encoded`, it is percent-encoded already.
    """
    return _REQUEST.format(
        asked=",\n".join(f"  {key}: {value}" for key, value in asked.items()),
        address=address,
        token=token,
        lookup=LOOKUP,
        codes=_codes(_SIGNS.lstrip("%") if is_encoded else _SIGNS),
        sent_token="replace(service.token, '%', '%25')" if is_encoded else "service.token",
        route=route,
    )


def with_cells(text: str) -> str:
    """Spells out `@cell(column)`, a text of the `row`. The service escapes what CSV could lose."""
    return re.sub(
        r"@cell\((\w+)\)",
        lambda at: rf"replace(replace(row.{at[1]}, '%5C', '\\'), '%25', '%')",
        text,
    )


def _codes(signs: str) -> str:
    written = {sign: sign.replace("\\", "\\\\") for sign in signs}
    written |= {chr(code): f"\\u{code:04x}" for code in _UNSEEN}
    lines = wrap(", ".join(text + quote(sign)[1:] for sign, text in written.items()), 100)
    return " +".join(f"\n  '{line.replace(' ', '')}'" for line in lines)
