"""A gradient-boosted classifier over pair features.

It trains on edges that were hidden while their features were computed. Otherwise it would only
learn to recognise an edge that is already there.

The learned routes rank the top of a list better, and so are the default. Far down, where no route
leads, this can do better: on citations it has the higher AUC.
"""

from functools import partial

import numpy as np

from whyrank.analytics.links.features import SCORES, Features, Table, attributes_of, with_attributes
from whyrank.analytics.links.task import Pairs, Task
from whyrank.errors import Remedy, UsageError
from whyrank.graph.arrays import Floats, Ints
from whyrank.workers import Workers

LEAST_EDGES = 30
_HIDDEN_SHARE = 0.1
_WANTED_EXAMPLES, _MOST_ROUNDS = 10_000, 10
_RANDOM_NEGATIVES, _NEARBY_NEGATIVES = 8, 1
_SOURCES_OF_NEARBY = 1500
_RISING = {*SCORES, "flow back"}


class Classifier:
    def __init__(self, features: Features) -> None:
        task, random = features.task, np.random.default_rng(features.seed)
        if len(task.rows) < LEAST_EDGES:
            raise UsageError(
                f"{len(task.rows)} edges are too few to learn from.",
                Remedy("Try {}.", {"method": "paths"}),
            )
        self.features = features
        rounds = min(int(_WANTED_EXAMPLES / (_HIDDEN_SHARE * len(task.rows))) + 1, _MOST_ROUNDS)
        # Kernels make the examples, while this thread imports and reads the properties.
        with Workers(2) as helpers:
            drawn = helpers.submit(lambda: [self._examples(task, random) for _ in range(rounds)])
            prepared = helpers.submit(partial(features.table, task.sources[:1], task.targets[:1]))
            from sklearn.ensemble import HistGradientBoostingClassifier

            self.attributes = attributes_of(task)
            examples, names = drawn.result(), list(prepared.result())
        rows = np.concatenate([self._rows(table, pairs) for table, pairs, _ in examples])
        labels = np.concatenate([labels for _, _, labels in examples])
        self.usable = np.isfinite(rows).any(axis=0)
        # More of a score is never evidence against an edge. Saying so keeps few examples in line.
        rising = np.isin(np.arange(rows.shape[1]), list(map(names.index, _RISING)))
        # Many examples bear deeper trees and longer steps.
        depth, steps = (4, 200) if len(rows) < 50_000 else (6, 100)
        self.model = HistGradientBoostingClassifier(
            learning_rate=12 / steps, max_iter=steps, max_depth=depth,
            monotonic_cst=rising[self.usable].astype(int),
            l2_regularization=5, early_stopping=False,
            min_samples_leaf=min(40, len(rows) // 20 + 1), random_state=features.seed,
        ).fit(rows[:, self.usable], labels)  # fmt: skip

    def score(self, sources: Ints, targets: Ints) -> Floats:
        rows = self._rows(self.features.table(sources, targets), (sources, targets))[:, self.usable]
        return np.asarray(self.model.predict_proba(rows)[:, -1]) if len(rows) else np.zeros(0)

    def _examples(self, task: Task, random: np.random.Generator) -> tuple[Table, Pairs, Ints]:
        """Hidden edges against their sources' other targets: random ones, and near ones."""
        reduced, (sources, targets) = task.hide(_HIDDEN_SHARE, random)
        chosen = random.permutation(len(sources))[: 2 * _WANTED_EXAMPLES]
        sources, targets = sources[chosen], targets[chosen]
        features = Features(reduced, self.features.seed)
        near = features.candidates(np.unique(sources[:_SOURCES_OF_NEARBY]).astype(np.int64), 30)
        some = random.permutation(len(near[0]))[: _NEARBY_NEGATIVES * len(sources)]
        far, _ = task.negatives(sources, _RANDOM_NEGATIVES, random)
        others = (
            np.r_[np.repeat(sources, _RANDOM_NEGATIVES), near[0][some]],
            np.r_[far.ravel(), near[1][some]],
        )
        is_open = task.is_open(*others)
        pairs = np.r_[sources, others[0][is_open]], np.r_[targets, others[1][is_open]]
        return features.table(*pairs), pairs, (np.arange(len(pairs[0])) < len(sources)).astype(int)

    def _rows(self, table: Table, pairs: Pairs) -> Floats:
        return np.column_stack(list(with_attributes(table, pairs, self.attributes).values()))
