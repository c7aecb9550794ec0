"""Two small made-up graphs with named relationships: nodes by type, and edges."""

import pandas as pd

import whyrank


def _edges(text):
    rows = (line.split(": ") for line in text.strip().splitlines())
    return [
        (one.strip(), kind, other) for one, kind, others in rows for other in others.split(", ")
    ]


STUDIO = (
    {
        "Movie": {
            "Low Tide": {"released": 1999},
            "Paper Moon Harbour": {"released": 2004},
            "The Director": {"released": 2011},
        },
        "Person": {
            "Ada Reed": {"born": 1956},
            "Bo Lind": {"born": 1961},
            "Cy Marsh": {"born": 1970},
            "Di Frost": {"born": 1956},
            "Ed Vale": {"born": 1980},
        },
    },
    _edges("""
        Ada Reed: DIRECTED: Low Tide, Paper Moon Harbour
        Bo Lind: DIRECTED: The Director
        Bo Lind: WROTE: Low Tide, The Director
        Cy Marsh: WROTE: Paper Moon Harbour
        Cy Marsh: ACTED_IN: Paper Moon Harbour
        Di Frost: ACTED_IN: Low Tide, Paper Moon Harbour
        Ed Vale: ACTED_IN: Low Tide, The Director
        Bo Lind: FOLLOWS: Ada Reed
        Ada Reed: FOLLOWS: Cy Marsh
    """),
)
SHOP = (
    {
        "Category": {"Drink": {}, "Tea": {}, "Herbal": {}, "Snack": {}},
        "Customer": {
            "Chez Lou": {"country": "France"},
            "Kiosk Nord": {"country": "Germany"},
            "Zum Anker": {"country": "Germany"},
        },
        "Employee": {
            name: {"id": f"Employee:{number}"}
            for number, name in enumerate(["Fay Gold", "Gus Holm", "Hal Ives", "Ida Jung"], 1)
        },
        "Order": {
            "501": {"orderDate": "2020-12-30"},
            "502": {"orderDate": "2021-01-04"},
            "503": {"orderDate": "2021-06-11"},
        },
        "Product": {
            "Black Tea": {"unitPrice": 4.5, "discontinued": True},
            "Green Tea": {"unitPrice": 5.5, "discontinued": False},
            "Oat Biscuit": {"unitPrice": 1.5, "discontinued": False},
        },
        "Supplier": {"Leaf Ltd": {"country": "France"}, "Mill Co": {"country": "Norway"}},
    },
    _edges("""
        Tea: IS_A: Drink
        Herbal: IS_A: Tea
        Black Tea: IN_CATEGORY: Tea
        Green Tea: IN_CATEGORY: Herbal
        Oat Biscuit: IN_CATEGORY: Snack
        Leaf Ltd: SUPPLIES: Black Tea, Green Tea
        Mill Co: SUPPLIES: Oat Biscuit
        Kiosk Nord: PLACED: 501, 503
        Chez Lou: PLACED: 502
        501: CONTAINS: Green Tea
        502: CONTAINS: Black Tea, Oat Biscuit
        503: CONTAINS: Oat Biscuit
        Hal Ives: SOLD: 501, 502
        Gus Holm: REPORTS_TO: Fay Gold
        Hal Ives: REPORTS_TO: Gus Holm
        Ida Jung: REPORTS_TO: Gus Holm
    """),
)


def graph_of(nodes, edges):
    rows = [
        {"id": name, "type": kind, "name": name} | facts
        for kind, own in nodes.items()
        for name, facts in own.items()
    ]
    ids = {row["name"]: row["id"] for row in rows}
    links = [(ids[one], kind, ids[other]) for one, kind, other in edges]
    columns = ["source", "type", "target"]
    return whyrank.Graph.from_frames(pd.DataFrame(rows), pd.DataFrame(links, columns=columns))
