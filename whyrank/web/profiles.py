"""The routes that show and change a graph's profiles."""

from typing import Annotated, Any

from fastapi import APIRouter, Path

from whyrank.database.sharing.editing import changed_since
from whyrank.errors import listed
from whyrank.graph.graph import Graph
from whyrank.web import models
from whyrank.web.marks import under_marks
from whyrank.web.routes import PROBLEMS, GraphName, Served
from whyrank.web.service import Service

router = APIRouter(prefix="/api/graphs/{name}/profiles", responses=PROBLEMS)
Name = Annotated[str, Path(max_length=100, description="The name of one of its profiles.")]


@router.get("", response_model=models.Profiles)
def list_profiles(service: Served, name: GraphName) -> Any:
    """The graph's profiles, each with its last version."""
    return {"profiles": service.db.profiles(name)}


@router.get("/{profile_name}", response_model=models.Open)
def show_profile(service: Served, name: GraphName, profile_name: Name) -> Any:
    """Its marked queries, its rates and its versions."""
    return service.db.describe_profile(name, profile=profile_name)


@router.post("/{profile_name}", response_model=models.Saved)
def save_profile(
    service: Served, name: GraphName, profile_name: Name, asked: models.SaveRequest
) -> Any:
    """Save under this name the given `profile`, with the given marks for this query on top.

    It takes `replace` to change the default profile, or any but that `profile`.
    """
    request = asked.request("auto")
    with service.slow_lane():
        graph = under_marks(_as_seen(service, name, asked.profile, asked.version), asked, request)
        note = f"marks on {request.text or listed(map(str, map(graph.node, request.seeds)), 3)}"
        version = service.db.save_profile(graph, profile_name, note, replace=asked.replace)
    return {"profile": profile_name, "version": version}


@router.post("/{profile_name}/unmark", response_model=models.Saved)
def unmark(
    service: Served, name: GraphName, profile_name: Name, asked: models.UnmarkRequest
) -> Any:
    """Take back the marks of a query, those on some nodes, or only those that are both."""
    with service.slow_lane():
        _as_seen(service, name, profile_name, asked.version)
        version = service.db.unmark(asked.query, asked.node, name, profile=profile_name)
    return {"profile": profile_name, "version": version}


@router.post("/{profile_name}/restore", response_model=models.Saved)
def restore(
    service: Served, name: GraphName, profile_name: Name, asked: models.RestoreRequest
) -> Any:
    """Make an earlier version the newest."""
    _as_seen(service, name, profile_name, asked.version)
    service.db.restore_rates(asked.restore, name, profile=profile_name)
    return {"profile": profile_name, "version": service.graph(name, profile_name).profile.version}


def _as_seen(service: Service, name: str, profile: str | None, version: int | None) -> Graph:
    graph = service.graph(name, profile)
    if version not in (None, graph.profile.version):
        raise changed_since(graph.profile.name)
    return graph
