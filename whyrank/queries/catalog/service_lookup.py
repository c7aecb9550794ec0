"""The Cypher that finds a running service. It imports nothing, since every command loads it."""

# Asking for this address means whichever service started last.
USUAL_ADDRESS = "http://127.0.0.1:8765"
NEWEST_TOKEN = "COLLECT { MATCH (s:_WhyrankService) RETURN s.token ORDER BY s.saved_at DESC }[0]"
# Both read the variable `address`.
FITTING = f"""MATCH (known:_WhyrankService)
  WHERE replace(address, '//localhost:', '//127.0.0.1:') IN [known.address, '{USUAL_ADDRESS}']"""
# A token goes only to the address that it was registered with.
LOOKUP = f"""(COLLECT {{
  {FITTING}
    AND token = ''
  RETURN known {{.address, .token}} ORDER BY known.saved_at DESC
}} + {{address: address, token: token}})[0]"""


def canonical(address: str) -> str:
    """As the catalog has it. FITTING does the same, for a query that is run in Browser."""
    return address.replace("//localhost:", "//127.0.0.1:")
