import json

import requests

from tests.web.test_api import FULL, READ, get
from whyrank.web.app import create_app


def unknown(notices):
    return [tuple(n["data"].values()) for n in notices if n["code"].startswith("unknown_param")]


def test_every_public_route_and_parameter_has_a_description():
    api, described = create_app(None, None, None).openapi(), {}
    for path, methods in api["paths"].items():
        for method, route in methods.items():
            parameters = {each["name"]: each for each in route.get("parameters", ())}
            for body in route.get("requestBody", {}).get("content", {}).values():
                model = body["schema"]["$ref"].rpartition("/")[2]
                parameters |= api["components"]["schemas"][model]["properties"]
            described[method, path] = route
            described |= {(method, path, name): each for name, each in parameters.items()}
    assert ("post", "/api/graphs/{name}/feedback", "save") in described
    assert [key for key, each in described.items() if not each.get("description")] == []


def test_every_route_notes_what_it_does_not_know_and_only_that(url):
    for path, methods in requests.get(f"{url}/openapi.json").json()["paths"].items():
        if "get" in methods:
            described = methods["get"].get("parameters", ())
            given = {each["name"]: "?" for each in described if each["in"] == "query"}
            answer = requests.get(
                url + path.format(name="g", profile_name="default"),
                given | {"zzz": 1, "token": "t"},
            )
            header = answer.headers.get("Whyrank-Notices")
            notices = json.loads(header) if header else answer.json()["notices"]
            assert [name for name, _ in unknown(notices)] == ["zzz"], path


def test_a_misspelt_parameter_is_named_with_the_nearest(url):
    found = get(url, "search", q="olap", types="Author", limit=1).json()
    assert found["results"] == get(url, "search", q="olap").json()["results"]
    assert unknown(found["notices"]) == [("limit", "k"), ("types", "type")]
    assert "'types' is not known" in found["notes"][1]

    body = {"q": "olap", "relevant": ["P6"], "irelevant": ["P4"]}
    taught = requests.post(f"{url}/api/graphs/g/feedback?save=true", json=body).json()
    assert unknown(taught["notices"]) == [("save", "save"), ("irelevant", "irrelevant")]

    awkward = {"\r\nSet-Cookie: é😀": 1} | {f"{'😀' * 100}{at}": 1 for at in range(9)}
    for form in "csv", "svg":
        answer = get(url, "explain", q="olap", node="P7", format=form, **awkward)
        header = answer.headers["Whyrank-Notices"]
        assert (answer.ok, header.isascii(), len(header) < 4000) == (True, True, True)
        first, *_, rest = unknown(json.loads(header))
        assert (first[0], rest) == ("\r\nSet-Cookie: é😀", (7,))


def test_every_refusal_has_a_code(serve):
    url = serve(FULL, READ)
    answers = (
        requests.get(f"{url}/api/graphs"),
        requests.post(
            f"{url}/api/graphs/g/feedback?token={READ}",
            json={"q": "olap", "relevant": ["P6"], "save": True},
        ),
        requests.get(f"{url}/api/nothing?token={READ}"),
    )
    assert [(a.status_code, a.json()["code"], len(a.json()["notices"])) for a in answers] == [
        (401, "unauthorized", 1),
        (403, "forbidden", 1),
        (404, "unknown_route", 1),
    ]
