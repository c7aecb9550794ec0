"""The routes for whoever runs the service. None of them waits long for Neo4j."""

from typing import Any

from fastapi import APIRouter, Request
from prometheus_client.exposition import choose_encoder
from starlette.responses import Response

from whyrank.web import models
from whyrank.web.middleware.guard import MAY_READ
from whyrank.web.responses import as_problem

router = APIRouter()


@router.get("/api/health")
async def health() -> dict[str, str]:
    """The process is alive. Answers without a token, and says nothing of the data."""
    return {"status": "ok"}


@router.get("/api/ready", responses={503: {"model": models.Problem}})
async def ready(request: Request) -> Any:
    """200 if some graph can be searched now. It needs no token, but only one tells why not."""
    if not (obstacle := await request.app.state.readiness.obstacle()):
        return {"status": "ready"}
    detail = obstacle if request.scope[MAY_READ] else "No search would succeed now."
    return as_problem(503, "not_ready", detail)


@router.get("/metrics", response_class=Response, responses={200: {"content": {"text/plain": {}}}})
async def metrics(request: Request) -> Response:
    """In Prometheus's format."""
    await request.app.state.pulse.is_away()
    encode, media_type = choose_encoder(request.headers.get("accept", ""))
    return Response(encode(request.app.state.registry), headers={"Content-Type": media_type})
