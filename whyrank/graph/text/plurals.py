"""English plurals that a stemmer does not bring to their singular.

Those that are also another common word (bases, lives, media, data) are left out.
"""

import re

# A plural's ending, the singular's, and the beginnings that take them. "-" stands for none.
_FAMILIES = (
    ("ice", "ouse", "m l"),
    ("eet", "oot", "f foref hindf clubf flatf"),
    ("eeth", "ooth", "t"),
    ("eese", "oose", "g"),
    ("ren", "", "child grandchild"),
    ("en", "", "ox"),
    ("men", "man", "- wo chair fisher police sales business gentle spokes crafts sports"),
    ("ves", "f", "lea cal hal shel wol el thie loa hoo scar dwar"),
    ("ves", "fe", "kni wi midwi housewi"),
    ("es", "", "gas bus lens bias atlas alias canvas iris"),
    ("ices", "ex", "ind vert cort ap simpl vort cod"),
    ("ices", "ix", "matr append hel cerv"),
    ("ges", "x", "phalan laryn pharyn"),
    ("es", "is", "ax cris test pelv metastas oas"),
    ("oses", "osis", "diagn progn sten thromb fibr scler necr neur psych anastom synost exost"),
    ("oses", "osis", "dermat kerat mit mei ecchym"),
    ("i", "us", "nucle loc foc fung radi stimul nev naev bronch alveol glomerul calcul cact"),
    ("i", "us", "thromb embol sulc gyr vill bacill alumn humer modul"),
    ("a", "um", "bacteri mycobacteri strat spectr sept atri cili diverticul curricul"),
    ("a", "um", "maxim minim optim equilibri symposi flagell epitheli"),
    ("a", "on", "criteri phenomen mitochondri gangli automat tax polyhedr"),
    ("ata", "a", "schem stigm lemm"),
    ("ora", "us", "corp"),
    ("era", "us", "gen"),
)
_SINGULARS = {
    beginning.strip("-") + plural: beginning.strip("-") + singular
    for plural, singular, beginnings in _FAMILIES
    for beginning in beginnings.split()
}
_GREEK_PLURAL = re.compile(r"(?:(?<=ys)|(?<=thes))es$")


def singular(word: str) -> str:
    """
    >>> [singular(word) for word in ("mice", "indices", "analyses", "hypotheses", "cubes")]
    ['mouse', 'index', 'analysis', 'hypothesis', 'cubes']
    """
    if word in _SINGULARS:
        return _SINGULARS[word]
    return _GREEK_PLURAL.sub("is", word) if word.endswith("ses") else word
