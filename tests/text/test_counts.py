import numpy as np

from cascade.text.keys import ABSENT, Numbering, build_index, find_all, span_keys


def test_keys_never_change_because_models_store_them():
    keys = span_keys(np.array([20013, 25991], np.uint16), np.array([0, 0]), np.array([1, 2]))
    assert keys.tolist() == [-4520948572639027989, -6424440410766452434]


def test_an_index_finds_its_keys_and_no_others():
    keys = np.random.default_rng(0).integers(-(2**62), 2**62, 5000)
    assert find_all(build_index(keys[:3000]), keys).tolist() == [*range(3000), *[ABSENT] * 2000]


def test_numbering_survives_growth():
    keys = np.random.default_rng(0).integers(1, 200_000, 400_000)
    numbering = Numbering()
    numbers = numbering.number(keys)
    assert np.array_equal(numbering.keys[numbers], keys)
    assert len(numbering.keys) == len(set(keys.tolist()))
