"""Tables of genes and their diseases, such as those of DisGeNET, CTD, GenCC and ClinGen."""

import re

from whyrank.graph.records.edge_values import NEGATED, is_negated
from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.tables import numbers
from whyrank.graph.tables.rows import typed_rows
from whyrank.loaders.files.delimited import Table, find_table
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.format import Format

# Names without their signs, the best first.
_NAMES = {
    "gene": "geneid genencbiid ncbigeneid entrezid entrezgeneid genecurie geneidhgnc ensemblid",
    "gene name": "genesymbol symbolofgene gene symbol hgncsymbol genename",
    "disease": "diseaseid diseaseumlscui diseasecurie diseaseidmondo diseasecui doid mondoid",
    "disease name": "diseasename diseasetitle diseaselabel disease",
    "probability": "probability score scoregda gdascore",
}
_VERDICTS = ("classification", "classification_title", "association")
_DENIAL = re.compile(r"refuted|no known|not associated", re.IGNORECASE)


def _roles(keys: list[str]) -> dict[str, str]:
    bare = {re.sub(r"[\W_]", "", key): key for key in keys}
    found = {role: [bare[n] for n in names.split() if n in bare] for role, names in _NAMES.items()}
    return {role: each[0] for role, each in found.items() if each}


def _is_header(keys: list[str]) -> bool:
    """A table with the usual names of nodes or edges is read as that."""
    ends = {role.split()[0] for role in _roles(keys)}
    is_plain = {"source", "target"} <= set(keys) or {"id", "name"} <= set(keys)
    return ends >= {"gene", "disease"} and not is_plain


def _table(file: InputFile) -> Table | None:
    return find_table(file, _is_header)


def read(file: InputFile, load: LoadState) -> Records:
    table = _table(file)
    assert table
    roles = _roles(table.keys)
    for end in ("gene", "disease"):
        roles.setdefault(end, roles.get(f"{end} name", ""))
    if "probability" in roles and not _are_chances(table.sample()[roles["probability"]]):
        del roles["probability"]
    table.describe(load, roles)
    wanted, seen = tuple(roles.get(role, "?") for role in _NAMES), set[str]()
    for line, cells, facts in typed_rows(table, wanted, load, required=0):
        gene, symbol, disease, name, score = cells
        gene, disease = gene or symbol, disease or name
        if not (gene and disease) or gene.startswith("+++"):  # ClinGen rules its header off.
            load.skip("rows that lack a gene or a disease", file, line)
            continue
        gene = f"NCBIGene:{found[1]}" if (found := re.fullmatch(r"(\d+)(\.0)?", gene)) else gene
        for id_, kind, caption in ((gene, "Gene", symbol), (disease, "Disease", name)):
            if kind + id_ not in seen:
                seen.add(kind + id_)
                yield NodeRecord(id_, kind, caption, None, line)
        if is_negated(facts) or any(_DENIAL.match(str((facts or {}).get(v))) for v in _VERDICTS):
            load.skip(NEGATED, file, line)
        else:
            chance = numbers.optional_probability(score, file, line)
            yield EdgeRecord(gene, disease, "ASSOCIATED_WITH", chance, facts, line)


def _are_chances(cells: list[str]) -> bool:
    values = [numbers.number(cell.replace(",", "."), ".") for cell in cells]
    return all(0 <= value <= 1 for value in values if value is not None)


FORMAT = Format("gene-disease table", lambda file: _table(file) is not None, read)
