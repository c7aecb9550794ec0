"""Puts the service together."""

import json
from collections.abc import Callable
from pathlib import Path

from fastapi import Depends, FastAPI, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import JSONResponse, Response
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles
from fastapi_offline import FastAPIOffline
from starlette.types import ASGIApp, Receive, Scope, Send

from whyrank import __version__, errors
from whyrank.database.database import Database
from whyrank.queries.catalog.catalog import NotFoundError
from whyrank.queries.catalog.entry import UnfinishedError
from whyrank.queries.connection import ReadOnlyError
from whyrank.web.guard import Guard
from whyrank.web.responses import as_note
from whyrank.web.routes import router
from whyrank.web.service import Browser, Service
from whyrank.web.tokens import Tokens
from whyrank.web.watchdog import Watchdog

# The first that fits decides.
_STATUSES = (
    ((NotFoundError, errors.NodeError), 404),
    ((UnfinishedError, ReadOnlyError), 409),
    (errors.DatabaseError, 503),
    (errors.WhyrankError, 400),
)


def create_app(db: Database, tokens: Tokens, browser: Callable[[], Browser]) -> FastAPI:
    app: FastAPI = FastAPIOffline(
        title="whyrank",
        version=__version__,
        summary="Search a typed graph, and see why each result ranks where it does.",
        redoc_url=None,
        swagger_ui_parameters={"validatorUrl": None},
        # FastAPI would otherwise export to any collector that the environment names.
        telemetry={"tracing": False, "metrics": False, "logs": False, "auto_configure": False},
    )
    app.state.service = Service(db, browser)
    # The guard checks the token. This gives /docs its button to enter one.
    app.include_router(router, dependencies=[Depends(HTTPBearer(auto_error=False))])
    app.mount("/", StaticFiles(directory=Path(__file__).parent / "static", html=True))
    app.add_exception_handler(errors.WhyrankError, _explain_error)
    app.add_exception_handler(RequestValidationError, _explain_invalid)
    app.add_middleware(_exact_for_cypher)
    app.add_middleware(Watchdog, db=db)
    app.add_middleware(Guard, tokens=tokens)
    return app


def _exact_for_cypher(app: ASGIApp) -> ASGIApp:
    """LOAD CSV looks nodes up by their ids, so it gets no guards unless it asks for them."""

    async def with_default(scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] == "http" and _is_from_cypher(Request(scope)):
            # Of two values, the last counts.
            scope = {**scope, "query_string": b"escape=none&" + scope["query_string"]}
        await app(scope, receive, send)

    return with_default


def _explain_error(request: Request, error: Exception) -> Response:
    assert isinstance(error, errors.WhyrankError)
    status = next(status for kinds, status in _STATUSES if isinstance(error, kinds))
    message = str(error).encode(errors="replace").decode()
    if status in (400, 404) and _is_from_cypher(request):
        return as_note(message)
    problem = {
        "detail": message,
        "code": error.code,
        "notices": errors.noted(error.notices)["notices"],
    }
    # As ASCII, since a notice may quote text that UTF-8 cannot hold.
    return Response(json.dumps(problem), status, media_type="application/json")


def _explain_invalid(request: Request, error: Exception) -> Response:
    """As FastAPI's own, without echoing the input."""
    assert isinstance(error, RequestValidationError)
    found = [{key: problem[key] for key in ("loc", "msg", "type")} for problem in error.errors()]
    notices = [errors.Notice("usage", f"{each['loc'][-1]}: {each['msg']}.") for each in found]
    if _is_from_cypher(request):
        return as_note(" ".join(map(str, notices)))
    said = [notice.to_dict() for notice in notices]
    return JSONResponse({"detail": found, "code": "usage", "notices": said}, 422)


def _is_from_cypher(request: Request) -> bool:
    """LOAD CSV reports any status but 200 as a server that it cannot reach."""
    return request.headers.get("user-agent", "").startswith("NeoLoadCSV")
