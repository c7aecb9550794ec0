"""The local server's configuration: loopback only, and nothing sent out."""

import re
import socket
from collections.abc import Collection, Mapping, Sequence
from typing import NamedTuple

import psutil

from whyrank.errors import DatabaseError

HOST = "127.0.0.1"


class Ports(NamedTuple):
    bolt: int
    http: int


USUAL_PORTS = Ports(7687, 7474)

_FIXED = {
    "server.default_listen_address": HOST,
    "server.bolt.enabled": "true",
    "server.http.enabled": "true",
    "server.directories.import": "import",
    "dbms.security.auth_enabled": "true",
    # Both report home by default.
    "dbms.usage_report.enabled": "false",
    "client.allow_telemetry": "false",
    # Without this, Browser's page calls three outside hosts.
    "dbms.security.http_static_content_security_policy_header": (
        "default-src 'self' 'unsafe-inline' 'unsafe-eval' data: blob:; "
        f"connect-src 'self' ws://{HOST}:* http://{HOST}:*; frame-ancestors 'none'"
    ),
    # SIGTERM then ends the server in under a second, not seven.
    "internal.dbms.bolt.netty_server_shutdown_quiet_period": "0",
    # The driver gives up on a server that is silent for the product of these two.
    "server.bolt.connection_keep_alive": "10s",
    "server.bolt.connection_keep_alive_streaming_scheduling_interval": "5s",
    "server.bolt.connection_keep_alive_probes": "4",
    "db.import.csv.legacy_quote_escaping": "false",
    "db.tx_log.preallocate": "false",
    "db.tx_log.rotation.retention_policy": "1 files",
}
# A graceful stop after a panic appends the failed commit's buffer to the transaction log once more.
# Recovery may then cut the log after its last whole transaction. Nothing later was ever committed.
AFTER_A_PANIC = {"internal.dbms.tx_log.fail_on_corrupted_log_files": "false"}


def configuration(ports: Ports, overrides: Mapping[str, str]) -> str:
    settings = _FIXED | {"server.memory.pagecache.size": f"{_megabytes(1 / 8, 256, 4096)}m"}
    for connector, port in ports._asdict().items():
        settings[f"server.{connector}.listen_address"] = f"{HOST}:{port}"
        settings[f"server.{connector}.advertised_address"] = f"{HOST}:{port}"
    lines = [f"{name}={value}" for name, value in {**settings, **overrides}.items()]
    return "\n".join(["# Written at each start. Put your own settings in custom.conf.", *lines, ""])


def java_options(custom: Sequence[tuple[str, str]]) -> list[str]:
    """Only Neo4j's own start script reads these settings, and whyrank runs Java itself."""
    options = ["-Dfile.encoding=UTF-8", f"-Xmx{_megabytes(1 / 4, 512, 4096)}m"]
    flags = {"server.memory.heap.initial_size": "-Xms", "server.memory.heap.max_size": "-Xmx"}
    for name, value in custom:  # Of two that differ, Java takes the later.
        if name in flags:
            options.append(f"{flags[name]}{_bytes(name, value)}")
        elif name == "server.jvm.additional":
            options += value.split()
    return options


def _bytes(name: str, size: str) -> int:
    if not (found := re.fullmatch(r"(\d+(?:\.\d+)?)\s*([kmg]?)(?:i?b)?", size.lower())):
        raise DatabaseError(f"custom.conf has {name}={size}. Give a size such as 8g or 512m.")
    return int(float(found[1]) * 1024 ** " kmg".index(found[2] or " "))


def free_ports(preferred: Ports | None) -> Ports:
    """The preferred ports where they are free, and otherwise any."""
    bolt = _free_port(preferred.bolt if preferred else 0, ())
    return Ports(bolt, _free_port(preferred.http if preferred else 0, {bolt}))


def _free_port(preferred: int, taken: Collection[int]) -> int:
    with socket.socket() as probe:
        # As the server will: a port that is only waiting out a closed connection is free.
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, int(psutil.LINUX))
        try:
            probe.bind((HOST, preferred))
        except OSError:
            probe.bind((HOST, 0))
        port: int = probe.getsockname()[1]
    return _free_port(0, taken) if port in taken else port


def _megabytes(share: float, least: int, most: int) -> int:
    return min(max(int(psutil.virtual_memory().total * share) >> 20, least), most)
