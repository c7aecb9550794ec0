import json
import logging
import re
import socket
from datetime import datetime
from urllib.parse import urlsplit

import requests
from prometheus_client.parser import text_string_to_metric_families

from tests.web.test_api import FULL, READ, get
from tests.web.test_outage import until
from tests.web.test_tokens import command
from whyrank.errors import as_keywords
from whyrank.web.monitoring.logs import logging_as
from whyrank.web.tokens import Tokens

READER = {"Authorization": f"Bearer {READ}"}


def test_ready_means_that_a_search_succeeds_and_tells_strangers_no_more(
    serve_as_it_is, db, cypher, paper_files
):
    url, told = serve_as_it_is(FULL, READ), set()

    def is_refused_for(cause):
        until(lambda: cause in requests.get(f"{url}/api/ready", headers=READER).text)
        answer = requests.get(f"{url}/api/ready")
        told.add(answer.text)
        search = get(url, "search", q="olap", token=READ)
        return (answer.status_code, answer.json()["code"], search.ok) == (503, "not_ready", False)

    assert is_refused_for("no graph")
    db.load(*paper_files, graph="g")
    until(lambda: requests.get(f"{url}/api/ready").json() == {"status": "ready"})
    cypher("MATCH (e:_WhyrankGraph) SET e.unfinished = 'load'")
    assert is_refused_for("has not finished")
    cypher("MATCH (e:_WhyrankGraph), ()-[c:CITES]->() SET e.unfinished = null, c.probability = 7")
    assert is_refused_for("probability 7")
    assert len(told) == 1


def test_metrics_need_a_token_and_hold_no_callers_text(serve, db):
    url = serve(FULL, READ)

    def scraped():
        text = requests.get(f"{url}/metrics", headers=READER).text
        assert "secret" not in text.lower()
        samples = (s for family in text_string_to_metric_families(text) for s in family.samples)
        return {(s.name.removeprefix("whyrank_"), *s.labels.values()): s.value for s in samples}

    assert requests.get(f"{url}/metrics").json()["code"] == "unauthorized"
    for query in "olap", "cube", "secret":
        get(url, "search", q=query, token=READ)
    requests.get(f"{url}/api/graphs/secret/search?q=olap", headers=READER)
    requests.request("SECRET", f"{url}/api/secret", headers={"Authorization": f"Bearer {FULL}"})
    found, route = scraped(), "/api/graphs/{name}/search"
    assert [found["requests_total", "GET", route, s] for s in ("200", "400", "404")] == [2, 1, 1]
    assert found["request_duration_seconds_count", route] == 4
    assert found["cache_lookups_total", "g"] == 3
    assert found["cache_readings_total", "g", "extracted"] == 1
    until(lambda: scraped().get(("graph_age_seconds", "g")) == 0)
    db.refresh(max_age="1h")
    until(lambda: 0 < scraped()["graph_age_seconds", "g"] < 600)


def test_a_json_log_has_times_and_neither_a_token_nor_a_query(stored):
    with command("--log-format", "json") as (process, link):
        url, token = link.split("/?token=")
        requests.get(f"{url}/api/graphs/paper/search?q=secret")
        requests.get(f"{url}/api/graphs&token={token}")
        with socket.create_connection(("127.0.0.1", urlsplit(url).port)) as client:
            client.sendall(b"nonsense\r\n\r\n")
            client.recv(100)
        process.terminate()
        log = process.communicate(timeout=60)[1]
    lines = [json.loads(line) for line in log.splitlines()]
    assert all(datetime.fromisoformat(line["time"]).tzinfo for line in lines)
    assert {"whyrank", "whyrank.access", "uvicorn.error"} <= {line["logger"] for line in lines}
    assert [line["status"] for line in lines if "path" in line] == [401, 401]
    assert (token in log, "secret" in log) == (False, False)


def test_a_text_log_has_times(capsys):
    with logging_as("text", Tokens(), as_keywords):
        logging.getLogger("whyrank").warning("Mind the gap.")
    assert re.fullmatch(r"\d{4}-\S+\+00:00 WARNING Mind the gap.\n", capsys.readouterr().err)
