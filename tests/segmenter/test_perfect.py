import numpy as np
import pytest
from numba import njit

from cascade.segmenter.perfect import empty_table, row_of, slot_for


@njit
def slots_of(table, keys):
    return np.array([slot_for(table, key) for key in keys], np.int64)


@pytest.mark.parametrize("count", [0, 1, 2, 100, 50_000])
def test_each_key_has_a_row_of_its_own(count):
    keys = np.random.default_rng(count).integers(-(2**63), 2**63, count)
    table = empty_table(np.concatenate([keys, keys[::3]]), 2)
    slots = slots_of(table, keys)
    assert len(set(slots.tolist())) == count
    assert np.all((slots > 0) & (slots < len(table.rows)))


def test_an_absent_key_finds_the_row_of_zeros():
    keys = np.arange(1, 200)
    table = empty_table(keys[:99], 2)
    slots = slots_of(table, keys)
    table.rows[slots[:99], 0] = keys[:99]
    found = [row_of(table, slot, key) for slot, key in zip(slots, keys, strict=True)]
    assert found == [*slots[:99], *[0] * 100]
