"""Graphs as teams have them, in plain Cypher."""

import csv

from tests.support import data_file

FILMS = """
CREATE (keanu:Person {name: 'Keanu Reeves', born: date('1964-09-02')}),
       (carrie:Person {name: 'Carrie-Anne Moss', born: date('1967-08-21')}),
       (matrix:Film {title: 'The Matrix', year: 1999, genres: ['Action', 'Science fiction'],
                     tagline: 'Welcome to the real world', sequel: false}),
       (wick:Film {title: 'John Wick 2', year: 2017, genres: ['Action'], sequel: true}),
       (keanu)-[:ACTED_IN {roles: ['Neo'], minutes: 90}]->(matrix),
       (keanu)-[:ACTED_IN {roles: ['John'], minutes: 30}]->(wick),
       (carrie)-[:ACTED_IN {roles: ['Trinity'], minutes: 40}]->(matrix)
"""
SHOP = """
UNWIND range(0, 19) AS n
CREATE (product:Product {sku: 'SKU-' + n, id: 100 + n, name: 'Product ' + n, note: 'fragile item',
                         description: 'A sturdy kettle'})
WITH collect(product) AS products UNWIND range(0, 299) AS n
WITH products, n, products[n % 20] AS one, products[(n + 1) % 20] AS other
CREATE (customer:Customer {email: n + '@example.org', name: 'Customer ' + n % 100,
                           note: 'pays late', description: 'A loyal regular'}),
       (customer)-[:BOUGHT {amount: 9}]->(one), (customer)-[:BOUGHT {amount: 1}]->(other)
FOREACH (_ IN CASE WHEN n < 3 THEN [1] ELSE [] END | CREATE (customer)-[:RETURNED]->(one))
"""
CHUNKS = """
UNWIND range(0, 9) AS d
CREATE (document:Document {title: 'Report ' + d})
WITH d, document UNWIND range(0, 4) AS c
CREATE (document)-[:HAS_CHUNK]->(:Chunk {
  id: d + '.' + c,
  text: reduce(s = 'Passage ' + c, _ IN range(1, 60) | s + ' of filler words') + ' about topic' + d,
  embedding: [0.00003] + [x IN range(1, 383) | sin(x * (d + c + 1))]
})
"""
EVERYTHING = """
MATCH (n) RETURN labels(n) AS labels, properties(n) AS facts,
       [(n)-[e]->() | [type(e), properties(e)]] AS edges
ORDER BY elementId(n)
"""

# For each table of Northwind: its label and key, and for each foreign key its type and table.
_NORTHWIND = {
    "categories": ("Category", "categoryID", {}),
    "suppliers": ("Supplier", "supplierID", {}),
    "shippers": ("Shipper", "shipperID", {}),
    "regions": ("Region", "regionID", {}),
    "customers": ("Customer", "customerID", {}),
    "territories": ("Territory", "territoryID", {"regionID": ("IN_REGION", "regions")}),
    "employees": ("Employee", "employeeID", {"reportsTo": ("REPORTS_TO", "employees")}),
    "products": (
        "Product",
        "productID",
        {"categoryID": ("PART_OF", "categories"), "supplierID": ("SUPPLIED_BY", "suppliers")},
    ),
    "orders": (
        "Order",
        "orderID",
        {
            "customerID": ("PLACED_BY", "customers"),
            "employeeID": ("SOLD_BY", "employees"),
            "shipVia": ("SHIPPED_BY", "shippers"),
        },
    ),
}


def create_northwind(cypher):
    """With every column as a text, and no index."""
    folder, nodes = data_file("relational/northwind"), {}

    def rows(table):
        with (folder / f"{table}.csv").open(encoding="utf-8") as file:
            return [{k: v for k, v in r.items() if k and v != "NULL"} for r in csv.DictReader(file)]

    def link(kind, pairs):
        ends = "MATCH (a), (b) WHERE elementId(a) = pair[0] AND elementId(b) = pair[1]"
        cypher(f"UNWIND $pairs AS pair {ends} CREATE (a)-[:{kind}]->(b)", pairs=pairs)

    for table, (label, key, links) in _NORTHWIND.items():
        create = f"UNWIND $rows AS row CREATE (n:{label}) SET n = row RETURN n"
        made = [row["n"] for row in cypher(create, rows=rows(table))]
        nodes[table] = {node[key]: node.element_id for node in made}
        for column, (kind, other) in links.items():
            link(kind, [[node.element_id, nodes[other].get(node[column])] for node in made])
    for table, kind, *ends in (
        ("order-details", "CONTAINS", "orders", "products"),
        ("employee-territories", "COVERS", "employees", "territories"),
    ):
        link(kind, [[nodes[end][row[_NORTHWIND[end][1]]] for end in ends] for row in rows(table)])
