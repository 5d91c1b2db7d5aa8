import itertools

import numpy as np
import pytest

from cascade.tagger.objective import sentence_gradient
from cascade.text.tags import BMES, open_transitions

CASES = {
    "crf": ((0, 1, 2, 3), [1, 2, 4, 8], 0.0, False),
    "margin": ((0, 1, 2, 3), [8, 1, 4, 8], 2.0, False),
    "partly labelled": ((0, 1, 2, 3), [1, 4, 15, 15], 1.0, False),
    "latent": ((0, 0, 1, 1, 2, 2, 3, 3), [1, 4, 8], 1.0, False),
    "hinge": ((0, 1, 2, 3), [1, 2, 4, 8], 1.0, True),
    "hinge, partly labelled": ((0, 1, 2, 3), [8, 15, 15, 8], 3.0, True),
}


def slow_loss(labels, scores, transitions, allowed, margin, hinge):
    states, rivals, right = len(labels), [], []
    for path in itertools.product(range(states), repeat=len(scores)):
        score = sum(transitions[a, b] for a, b in itertools.pairwise((states, *path, states)))
        score += sum(scores[at, state] for at, state in enumerate(path))
        wrong = sum(not allowed[at] >> labels[state] & 1 for at, state in enumerate(path))
        rivals.append(score + margin * wrong)
        right += [] if wrong else [score]
    total = max if hinge else np.logaddexp.reduce
    return total(rivals) - total(right)


@pytest.mark.parametrize("case", CASES)
def test_the_gradient_equals_a_numeric_one(case):
    labels, allowed, margin, hinge = CASES[case]
    random, allowed = np.random.default_rng(1), np.array(allowed)
    scores = random.normal(size=(len(allowed), len(labels)))
    transitions = open_transitions(tuple(BMES[label] for label in labels)).astype(float)
    transitions += random.normal(size=transitions.shape)
    arrays = scores.astype(np.float32), transitions.astype(np.float32)
    loss, *gradients = sentence_gradient(labels, *arrays, allowed, margin, hinge)
    before = slow_loss(labels, scores, transitions, allowed, margin, hinge)
    assert loss == pytest.approx(before, abs=1e-4)
    for array, gradient in zip((scores, transitions), gradients, strict=True):
        for cell in np.ndindex(array.shape):
            array[cell] += 1e-5
            after = slow_loss(labels, scores, transitions, allowed, margin, hinge)
            array[cell] -= 1e-5
            assert gradient[cell] == pytest.approx((after - before) / 1e-5, abs=1e-3)
