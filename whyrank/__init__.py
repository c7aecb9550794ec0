"""Search a typed graph, and see why each result ranks where it does.

The names below are the public interface. Each loads on first use, so importing is instant.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

__version__ = "0.1.0"

if TYPE_CHECKING:
    from whyrank.analytics.authority.explain import explain as explain
    from whyrank.analytics.authority.explanation import Explanation as Explanation
    from whyrank.analytics.authority.search import SearchResult as SearchResult
    from whyrank.analytics.authority.search import search as search
    from whyrank.analytics.diverse.between import Subgraph as Subgraph
    from whyrank.analytics.diverse.between import between as between
    from whyrank.analytics.diverse.diverse import diverse as diverse
    from whyrank.analytics.diverse.reliability import Reliability as Reliability
    from whyrank.analytics.diverse.reliability import reliability as reliability
    from whyrank.analytics.diverse.result import DiverseResult as DiverseResult
    from whyrank.analytics.feedback.feedback import feedback as feedback
    from whyrank.analytics.feedback.result import Feedback as Feedback
    from whyrank.analytics.mining.centrality.centrality import Centrality as Centrality
    from whyrank.analytics.mining.centrality.centrality import centrality as centrality
    from whyrank.analytics.mining.groups.cluster import cluster as cluster
    from whyrank.analytics.mining.groups.dense import dense as dense
    from whyrank.analytics.mining.groups.result import Groups as Groups
    from whyrank.analytics.mining.links.evaluation import LinkEvaluation as LinkEvaluation
    from whyrank.analytics.mining.links.evaluation import evaluate_links as evaluate_links
    from whyrank.analytics.mining.links.links import Links as Links
    from whyrank.analytics.mining.links.links import links as links
    from whyrank.analytics.mining.patterns.patterns import Patterns as Patterns
    from whyrank.analytics.mining.patterns.patterns import patterns as patterns
    from whyrank.database.connect import connect as connect
    from whyrank.database.database import Database as Database
    from whyrank.database.py2neo_bridge import to_py2neo as to_py2neo
    from whyrank.errors import DatabaseError as DatabaseError
    from whyrank.errors import DisconnectedError as DisconnectedError
    from whyrank.errors import InputError as InputError
    from whyrank.errors import NodeError as NodeError
    from whyrank.errors import NoMatchError as NoMatchError
    from whyrank.errors import RatesError as RatesError
    from whyrank.errors import UsageError as UsageError
    from whyrank.errors import WhyrankError as WhyrankError
    from whyrank.exporters.export import export as export
    from whyrank.graph.graph import Graph as Graph
    from whyrank.graph.ranking import Ranking as Ranking
    from whyrank.graph.rates import Rates as Rates
    from whyrank.loaders.rates_file import read_rates as read_rates
    from whyrank.loaders.read import dry_run as dry_run
    from whyrank.loaders.read import read as read
    from whyrank.loaders.report import LoadReport as LoadReport
    from whyrank.render.pictures.draw import draw as draw
    from whyrank.spark.rank import SparkResult as SparkResult
    from whyrank.spark.rank import spark_rank as spark_rank

_EXPORTS = {
    "analytics.authority.explain": ["explain"],
    "analytics.authority.explanation": ["Explanation"],
    "analytics.authority.search": ["SearchResult", "search"],
    "analytics.diverse.between": ["Subgraph", "between"],
    "analytics.diverse.diverse": ["diverse"],
    "analytics.diverse.reliability": ["Reliability", "reliability"],
    "analytics.diverse.result": ["DiverseResult"],
    "analytics.feedback.feedback": ["feedback"],
    "analytics.feedback.result": ["Feedback"],
    "analytics.mining.centrality.centrality": ["Centrality", "centrality"],
    "analytics.mining.groups.cluster": ["cluster"],
    "analytics.mining.groups.dense": ["dense"],
    "analytics.mining.groups.result": ["Groups"],
    "analytics.mining.links.evaluation": ["LinkEvaluation", "evaluate_links"],
    "analytics.mining.links.links": ["Links", "links"],
    "analytics.mining.patterns.patterns": ["Patterns", "patterns"],
    "database.connect": ["connect"],
    "database.database": ["Database"],
    "database.py2neo_bridge": ["to_py2neo"],
    "errors": [
        "DatabaseError",
        "DisconnectedError",
        "InputError",
        "NoMatchError",
        "NodeError",
        "RatesError",
        "UsageError",
        "WhyrankError",
    ],
    "exporters.export": ["export"],
    "graph.graph": ["Graph"],
    "graph.ranking": ["Ranking"],
    "graph.rates": ["Rates"],
    "loaders.rates_file": ["read_rates"],
    "loaders.read": ["dry_run", "read"],
    "loaders.report": ["LoadReport"],
    "render.pictures.draw": ["draw"],
    "spark.rank": ["SparkResult", "spark_rank"],
}
_MODULE_OF = {name: module for module, names in _EXPORTS.items() for name in names}
__all__ = sorted(_MODULE_OF)


def __getattr__(name: str) -> Any:
    if name not in _MODULE_OF:
        raise AttributeError(f"module 'whyrank' has no attribute {name!r}")
    if name in ("explain", "diverse", "between"):
        import_module("whyrank.render.pictures.draw")  # Their results draw themselves in notebooks.
    return getattr(import_module(f"whyrank.{_MODULE_OF[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
