"""The Human Phenotype Ontology's annotation files: phenotype.hpoa and genes_to_phenotype.txt.

    (Gene)-[:ASSOCIATED_WITH]->(Disease)-[:HAS_PHENOTYPE]->(Phenotype)
    (Article)-[:DESCRIBES]->(Disease)

The gene file's gene-phenotype pairs only restate the first path, so they get no edge.
"""

import re
from collections import defaultdict

from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.tables import numbers
from whyrank.loaders.files.delimited import Table
from whyrank.loaders.formats.format import table_format

# The middle of the range that each frequency term is defined by.
FREQUENCY_TERMS = {
    "HP:0040280": 1.0,
    "HP:0040281": 0.895,
    "HP:0040282": 0.545,
    "HP:0040283": 0.17,
    "HP:0040284": 0.025,
    "HP:0040285": 0.0,
}
_COHORT = re.compile(r"\d+/\d+")
_DISEASE_COLUMNS = {"database_id", "disease_name", "qualifier", "hpo_id", "frequency"}
_GENE_COLUMNS = {"ncbi_gene_id", "gene_symbol", "disease_id"}
_KEPT = ("frequency", "aspect", "evidence", "onset", "sex", "modifier", "reference")


def read_diseases(table: Table, load: LoadState) -> Records:
    load.layout.discount_hubs = True
    seen: set[str | tuple[str, str]] = set()
    cohorts: dict[tuple[str, str], list[EdgeRecord]] = defaultdict(list)
    for line, row in table.records(required=("database_id", "hpo_id")):
        disease, phenotype, frequency = row["database_id"], row["hpo_id"], row["frequency"]
        if disease not in seen:
            seen.add(disease)
            yield NodeRecord(disease, "Disease", row["disease_name"], None, line)
        for article in map(str.strip, row.get("reference", "").split(";")):
            if article.startswith("PMID:") and (article, disease) not in seen:
                seen.add((article, disease))
                yield NodeRecord(article, "Article", line=line)
                yield EdgeRecord(article, disease, "DESCRIBES", line=line)

        probability = FREQUENCY_TERMS.get(frequency)
        if frequency and probability is None:
            probability = numbers.probability(frequency, table.file, line)
        properties = {key: row[key] for key in _KEPT if row.get(key)}
        edge = EdgeRecord(disease, phenotype, "HAS_PHENOTYPE", probability, properties, line)
        if row["qualifier"].upper() == "NOT":
            load.skip("annotations that say NOT", table.file, line)
        elif _COHORT.fullmatch(frequency):
            cohorts[disease, phenotype].append(edge)
        else:
            yield from _if_present(edge, table, load)
    for reports in cohorts.values():
        if reports[1:]:
            reason = "annotations of further cohorts, pooled with the first"
            load.skip(reason, table.file, reports[1].line, count=len(reports) - 1)
        yield from _if_present(_pooled(reports), table, load)


def _pooled(reports: list[EdgeRecord]) -> EdgeRecord:
    """One frequency from the patients of all reports, those with none affected included."""
    if len(reports) == 1:
        return reports[0]
    facts = sorted((edge.properties or {} for edge in reports), key=repr)
    affected, examined = (sum(int(f["frequency"].split("/")[at]) for f in facts) for at in (0, 1))
    sources = ";".join(sorted({each["reference"] for each in facts if "reference" in each}))
    pooled = facts[0] | {"frequency": f"{affected}/{examined}"}
    pooled |= {"reference": sources} if sources else {}
    return reports[0]._replace(probability=affected / examined, properties=pooled)


def _if_present(edge: EdgeRecord, table: Table, load: LoadState) -> Records:
    if edge.probability == 0:
        load.skip("annotations with a frequency of zero", table.file, edge.line)
    else:
        # So that the file also loads without the ontology.
        yield NodeRecord(edge.target, "Phenotype", line=edge.line)
        yield edge


def read_genes(table: Table, load: LoadState) -> Records:
    seen = set()
    for line, row in table.records(required=("ncbi_gene_id", "disease_id")):
        gene = "NCBIGene:" + row["ncbi_gene_id"].removeprefix("NCBIGene:").removesuffix(".0")
        disease, symbol = row["disease_id"], row["gene_symbol"]
        if (gene, disease) not in seen:
            seen.add((gene, disease))
            yield NodeRecord(gene, "Gene", None if symbol == "-" else symbol, None, line)
            yield NodeRecord(disease, "Disease", line=line)
            yield EdgeRecord(gene, disease, "ASSOCIATED_WITH", line=line)


DISEASES = table_format(
    "HPO annotations",
    _DISEASE_COLUMNS,
    read_diseases,
    {"disease": "database_id", "name": "disease_name", "phenotype": "hpo_id",
     "probability": "frequency", "negation": "qualifier"},
    _KEPT,
    quoted_tabs=False,
)  # fmt: skip
GENES = table_format(
    "HPO genes",
    _GENE_COLUMNS,
    read_genes,
    {"gene": "ncbi_gene_id", "name": "gene_symbol", "disease": "disease_id"},
    kept=(),
    quoted_tabs=False,
)
