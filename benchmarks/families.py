"""A generated graph of families whose nodes all have one type, and loosely worded questions."""

import random
from collections import defaultdict

import pandas as pd

import whyrank

# A model wrote these wordings. In a frame, {} is the person that the route has come to.
_KIN = {
    "PARENTS": ("parent", "father", "mother", "mom", "dad"),
    "CHILDREN": ("child", "son", "daughter", "kid", "offspring", "heir"),
    "SPOUSE": ("spouse", "wife", "husband", "darling", "other half", "couple"),
}
_GRAND = {"PARENTS": ("grandfather", "grandma"), "CHILDREN": ("grandson", "grandchild")}
_FACTS = {
    "NATIONALITY": (("nationality", "nation", "homeland"), ("where does {} come from",)),
    "PROFESSION": (
        ("profession", "job", "line of business", "occupation"),
        ("what does {} do for a living", "what is {} working on"),
    ),
    "RELIGION": (("religion", "faith", "religious belief"), ("what does {} believe in",)),
    "GENDER": (("gender", "sex"), ("is {} a man or a woman",)),
    "PLACE_OF_BIRTH": (("place of birth", "hometown"), ("where was {} born",)),
    "PLACE_OF_DEATH": (("place of death",), ("where did {} die", "what city did {} die in")),
    "CAUSE_OF_DEATH": (
        ("cause of death",),
        ("why did {} die", "how did {} die", "what killed {}", "what did {} die from"),
    ),
    "INSTITUTION": (("institution", "school"), ("which organization does {} work for",)),
    "LOCATION": (("location", "address"), ("where does {} live", "where is {} staying")),
}
_FRAMES = "what is {} ?", "{} ?", "what is the name of {} ?", "tell me {}"
_SYLLABLES = [consonant + vowel for consonant in "bdfgklmnprstvz" for vowel in "aeiou"]

Labels = dict[str, list[str]]


def families(people: int, questions: int, seed: int = 0) -> tuple[whyrank.Graph, Labels]:
    """Each question takes two or three steps."""
    chance, partners = random.Random(seed), defaultdict[tuple[str, str], list[str]](list)

    def name(words: int) -> str:
        return " ".join("".join(chance.choices(_SYLLABLES, k=3)) for _ in range(words))

    everyone = [name(2) for _ in range(people)]
    for at in range(0, people - 1, 2):
        couple, born = everyone[at : at + 2], everyone[2 * at + 3 : 2 * at + 7 : 2]
        for one, other in (couple, couple[::-1]):
            partners[one, "SPOUSE"].append(other)
            for child in born:
                # As in a knowledge base, an edge often lacks its opposite.
                partners[one, "CHILDREN"] += [child] * (chance.random() < 0.7)
                partners[child, "PARENTS"] += [one] * (chance.random() < 0.7)
    places = [name(1) for _ in range(40)]
    for kind in _FACTS:
        is_place = kind.startswith(("PLACE", "LOCATION"))
        values = places if is_place else [name(1) for _ in range(2 if kind == "GENDER" else 12)]
        for person in chance.sample(everyone, 2 * people // 3):
            partners[person, kind].append(chance.choice(values))
    rows = [(one, kind, other) for (one, kind), others in partners.items() for other in others]
    labels = Labels()
    while len(labels) < questions:
        route = [
            *chance.choices(list(_KIN), k=chance.choice((1, 2))),
            chance.choice([*_KIN, *_FACTS]),
        ]
        reached = {start := chance.choice(everyone)}
        for kind in route:
            reached = {other for one in reached for other in partners.get((one, kind), ())}
        if answers := sorted(reached - {start}):
            labels[_worded(start, route, chance)] = answers
    edges = pd.DataFrame(rows, columns=["source", "type", "target"])
    return whyrank.Graph.from_frames(None, edges), labels


def _worded(said: str, route: list[str], chance: random.Random) -> str:
    is_bound = True  # "The son of A's wife" cannot take another 's.
    while route:
        kind, *route = route
        nouns, questions = _FACTS.get(kind) or (_KIN[kind], ())
        if route[:1] == [kind] and kind in _GRAND and chance.random() < 0.5:
            nouns, route = _GRAND[kind], route[1:]
        if questions and chance.random() < 0.5:
            return chance.choice(questions).format(said) + " ?"
        is_bound &= chance.random() < 0.6
        noun = chance.choice(nouns)
        said = f"{said} 's {noun}" if is_bound else f"the {noun} of {said}"
    return chance.choice(_FRAMES).format(said)
