"""A gradient-boosted classifier over pair features.

It trains on edges that were hidden while their features were computed. Otherwise it would only
learn to recognise an edge that is already there.
"""

import numpy as np

from whyrank.analytics.mining.links.features import SCORES, Features
from whyrank.analytics.mining.links.task import Task
from whyrank.errors import UsageError
from whyrank.graph.arrays import Floats, Ints

LEAST_EDGES = 30
_HIDDEN_SHARE = 0.1
_WANTED_EXAMPLES, _MOST_ROUNDS = 10_000, 10
_RANDOM_RIVALS, _NEARBY_RIVALS = 8, 1
_RISING = {*SCORES, "flow back"}


class Classifier:
    def __init__(self, features: Features, attributes: dict[str, Floats]) -> None:
        from sklearn.ensemble import HistGradientBoostingClassifier

        task, random = features.task, np.random.default_rng(features.seed)
        if len(task.rows) < LEAST_EDGES:
            raise UsageError(
                f"{len(task.rows)} edges are too few to learn from. Try --method paths."
            )
        self.features, self.attributes = features, attributes
        rounds = min(int(_WANTED_EXAMPLES / (_HIDDEN_SHARE * len(task.rows))) + 1, _MOST_ROUNDS)
        examples = [self._examples(task, random) for _ in range(rounds)]
        rows, labels = (np.concatenate(part) for part in zip(*examples, strict=True))
        self.usable = np.isfinite(rows).any(axis=0)
        # More of a score is never evidence against an edge. Saying so keeps few examples in line.
        names = features.table(task.sources[:1], task.targets[:1], attributes)
        rising = np.array([name in _RISING for name in names], int)[self.usable]
        self.model = HistGradientBoostingClassifier(
            learning_rate=0.06, max_iter=200, max_depth=4 if len(rows) < 50_000 else 6,
            monotonic_cst=rising, l2_regularization=5, early_stopping=False,
            min_samples_leaf=min(40, len(rows) // 20 + 1), random_state=features.seed,
        ).fit(rows[:, self.usable], labels)  # fmt: skip

    def score(self, sources: Ints, targets: Ints) -> Floats:
        rows = self._rows(self.features, sources, targets)[:, self.usable]
        return np.asarray(self.model.predict_proba(rows)[:, -1]) if len(rows) else np.zeros(0)

    def _examples(self, task: Task, random: np.random.Generator) -> tuple[Floats, Ints]:
        """Hidden edges against their sources' other targets: random ones, and near ones."""
        reduced, (sources, targets) = task.hide(_HIDDEN_SHARE, random)
        chosen = random.permutation(len(sources))[: 2 * _WANTED_EXAMPLES]
        sources, targets, features = (
            sources[chosen],
            targets[chosen],
            Features(reduced, self.features.seed),
        )
        near = features.candidates(np.unique(sources).astype(np.int64), 30)
        some = random.permutation(len(near[0]))[: _NEARBY_RIVALS * len(sources)]
        far, _ = task.rivals(sources, _RANDOM_RIVALS, random)
        others = (
            np.r_[np.repeat(sources, _RANDOM_RIVALS), near[0][some]],
            np.r_[far.ravel(), near[1][some]],
        )
        is_open = task.is_open(*others)
        pairs = np.r_[sources, others[0][is_open]], np.r_[targets, others[1][is_open]]
        return self._rows(features, *pairs), (np.arange(len(pairs[0])) < len(sources)).astype(int)

    def _rows(self, features: Features, sources: Ints, targets: Ints) -> Floats:
        return np.column_stack(list(features.table(sources, targets, self.attributes).values()))
