"""Gene Ontology annotations, GAF 2. Load the ontology's OBO file with them to name the terms."""

import re

from whyrank.graph.records.batches import without_empty
from whyrank.graph.records.records import EdgeRecord, LoadState, NodeRecord, Records
from whyrank.graph.schema import relationship_type
from whyrank.loaders.files.input_file import InputFile
from whyrank.loaders.formats.format import Format

# The term's type, and the relationship that GAF 2.2 gives a row with no qualifier.
_ASPECTS = {
    "P": ("BiologicalProcess", "INVOLVED_IN"),
    "F": ("MolecularFunction", "ENABLES"),
    "C": ("CellularComponent", "LOCATED_IN"),
}
_ROW = re.compile(r'^([^\t\n]*\t){4}"?GO:\d{7}"?\t([^\t\n]*\t){3}"?[PFC]"?\t', re.MULTILINE)


def recognises(file: InputFile) -> bool:
    return "!gaf-version" in file.head or bool(_ROW.search(file.head))


def read(file: InputFile, load: LoadState) -> Records:
    load.credit("Gene Ontology (geneontology.org)")
    load.layout.text_properties |= {"full_name", "synonyms"}
    genes = set()
    for line, text in enumerate(file.lines(), 1):
        if not text.strip() or text.lstrip('" ').startswith("!"):
            continue
        cells = [cell.strip().strip('"') for cell in text.split("\t")]
        if len(cells) < 13 or cells[8] not in _ASPECTS or not (cells[1] and cells[4]):
            raise file.error("a GAF row needs its gene, its term and an aspect of P, F or C.", line)
        database, accession, symbol, qualifier, term, reference, evidence = cells[:7]
        gene = accession if accession.startswith(f"{database}:") else f"{database}:{accession}"
        if gene not in genes:
            genes.add(gene)
            synonyms = [synonym for synonym in cells[10].split("|") if synonym]
            facts = {"full_name": cells[9], "synonyms": synonyms, "taxon": cells[12]}
            yield NodeRecord(gene, "Gene", symbol, without_empty(facts), line)
        if evidence == "ND":
            load.skip("rows with the evidence ND, which say that nothing is known", file, line)
            continue
        if "NOT" in qualifier.upper().split("|"):
            load.skip("annotations that say NOT", file, line)
            continue
        term_type, kind = _ASPECTS[cells[8]]
        yield NodeRecord(term, term_type, line=line)
        support = {"evidence": evidence, "reference": reference}
        yield EdgeRecord(gene, term, relationship_type(qualifier or kind), None, support, line)


FORMAT = Format("GAF", recognises, read)
