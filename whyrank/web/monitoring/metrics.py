"""What the service does, for Prometheus. No label holds a caller's text."""

import time
from collections import Counter as Tally
from collections.abc import Iterator, Sequence
from http import HTTPMethod

from prometheus_client import CollectorRegistry, Counter, Histogram, ProcessCollector
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric
from prometheus_client.registry import Collector
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from whyrank.database.standby import Standby
from whyrank.graph import snapshot
from whyrank.web.middleware.fallback import OFFLINE
from whyrank.web.monitoring.logs import log_request
from whyrank.web.pulse import Pulse
from whyrank.web.service import QUEUES, Service

_SECONDS = (0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60)


class Measured:
    """Counts, times and logs each request."""

    def __init__(self, app: ASGIApp, registry: CollectorRegistry) -> None:
        self.app = app
        self._requests = Counter(
            "whyrank_requests", "Requests answered.", ("method", "route", "status"),
            registry=registry,
        )  # fmt: skip
        self._seconds = Histogram(
            "whyrank_request_duration_seconds", "From a request's arrival to its answer.",
            ("route",), buckets=_SECONDS, registry=registry,
        )  # fmt: skip
        self._offline = Counter(
            "whyrank_outage_requests", "Requests answered without Neo4j.", registry=registry
        )

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self.app(scope, receive, send)
        began, has_begun = time.perf_counter(), False

        def count(status: int) -> None:
            seconds = time.perf_counter() - began
            method = scope["method"] if scope["method"] in HTTPMethod.__members__ else "other"
            route = getattr(scope.get("route"), "path", "") or "other"
            self._requests.labels(method, route, status).inc()
            self._seconds.labels(route).observe(seconds)
            self._offline.inc(OFFLINE in scope)
            log_request(scope["method"], scope["path"], status, seconds)

        async def send_counted(message: Message) -> None:
            nonlocal has_begun
            if message["type"] == "http.response.start":
                has_begun = True
                count(message["status"])
            await send(message)

        try:
            return await self.app(scope, receive, send_counted)
        finally:
            if not has_begun:  # A fault, which the layer above answers.
                count(500)


def registry_of(services: Sequence[Service], standby: Standby, pulse: Pulse) -> CollectorRegistry:
    registry = CollectorRegistry()
    ProcessCollector(registry=registry)
    registry.register(_State(services, standby, pulse))
    return registry


class _State(Collector):
    """Read at each scrape, with no question to Neo4j."""

    def __init__(self, services: Sequence[Service], standby: Standby, pulse: Pulse) -> None:
        self._services, self._standby, self._pulse = services, standby, pulse

    def collect(self) -> Iterator[Metric]:
        is_up = not self._pulse.was_away
        yield GaugeMetricFamily("whyrank_neo4j_up", "Whether Neo4j answers.", is_up)
        yield self._queues()
        yield from self._cache()
        yield from self._ages()

    def _queues(self) -> Metric:
        metric = GaugeMetricFamily(
            "whyrank_queue_requests", "Requests that wait or run in a queue.", labels=["queue"]
        )
        for queue in QUEUES:
            metric.add_metric([queue], sum(service.in_queue[queue] for service in self._services))
        return metric

    def _cache(self) -> Iterator[Metric]:
        lookups = CounterMetricFamily(
            "whyrank_cache_lookups", "Times that requests were handed a graph.", labels=["graph"]
        )
        for name, count in sum((each.lookups.copy() for each in self._services), Tally()).items():
            lookups.add_metric([name], count)
        readings = CounterMetricFamily(
            "whyrank_cache_readings",
            "Times that a graph was extracted from Neo4j, or mapped from its file.",
            labels=["graph", "how"],
        )
        for labels, count in self._standby.cache_counts.items():
            readings.add_metric(labels, count)
        yield from (lookups, readings)

    def _ages(self) -> Iterator[Metric]:
        reserve = self._standby.reserve
        ages = GaugeMetricFamily(
            "whyrank_graph_age_seconds", "Of the copy that answers. 0 for a live graph.",
            labels=["graph"],
        )  # fmt: skip
        limits = GaugeMetricFamily(
            "whyrank_graph_max_age_seconds", "A graph's greatest age.", labels=["graph"]
        )
        for name in reserve.held.entries if reserve.held else ():
            copy = reserve.record(name)
            ages.add_metric([name], snapshot.age(copy.taken) if copy else 0)
            if copy and copy.max_age:
                limits.add_metric([name], copy.max_age)
        yield from (ages, limits)
