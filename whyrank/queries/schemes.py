"""Finds the URI scheme that a server wants, after a connection to it has failed."""

import socket
import ssl
from contextlib import suppress
from urllib.parse import urlsplit

_TIMEOUT, _BOLT_PORT = 3.0, 7687
# Bolt's magic number and four proposals of no version. A server answers with four bytes.
_HANDSHAKE = bytes.fromhex("6060B017") + bytes(16)
_FINDINGS = {
    "": "does not use TLS",
    "+s": "requires TLS",
    "+ssc": "uses TLS with a certificate that this machine does not trust",
}


def scheme_advice(uri: str, failure: BaseException | None) -> str | None:
    """It talks only to that URI's own host and port, and sends no login."""
    parts = urlsplit(uri)
    kind, plus, security = parts.scheme.partition("+")
    # A server may offer both. Nobody who asked for TLS is then told to do without.
    probes = (_over_tls, _in_plain) if security else (_in_plain, _over_tls)
    findings = (probe(parts.hostname or "", parts.port or _BOLT_PORT) for probe in probes)
    wanted = next((found for found in findings if found is not None), None)
    if wanted is None:
        return None
    if wanted != plus + security and (wanted, security) != ("+s", "ssc"):
        advice = f"Neo4j at {uri} {_FINDINGS[wanted]}. Use {kind}{wanted}://{parts.netloc}"
        return advice + (", which skips that check." if wanted == "+ssc" else ".")
    if kind == "neo4j" and "routing" in str(failure):
        return (
            f"Neo4j answers at {uri}, but not at the address that it gives for routing. "
            f"Use bolt{plus}{security}://{parts.netloc}."
        )
    return None


def _in_plain(host: str, port: int) -> str | None:
    with suppress(OSError), socket.create_connection((host, port), _TIMEOUT) as plain:
        plain.sendall(_HANDSHAKE)
        return "" if plain.recv(4) == bytes(4) else None
    return None


def _over_tls(host: str, port: int) -> str | None:
    try:
        with socket.create_connection((host, port), _TIMEOUT) as plain:
            ssl.create_default_context().wrap_socket(plain, server_hostname=host).close()
    except OSError as error:
        return "+ssc" if isinstance(error, ssl.SSLCertVerificationError) else None
    return "+s"
