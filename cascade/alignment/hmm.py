"""Link posteriors of one pair in one direction: each *picker* token picks a *host*, or none.

``emissions[j, i]`` is the probability of picker j given host i, and ``nulls[j]`` given no host.
"""

import numpy as np

from cascade.text.kernels import Array, kernel, vector_kernel

#: Longer jumps share the count of this one.
MAX_JUMP = 30
MAX_FERTILITY = 7
_FAINT = 0.02
#: No path goes on from a position with less of the forward mass than this.
_UNREACHED = 1e-4


@vector_kernel
def model_one(emissions: Array, nulls: Array, tension: float) -> Array:
    """IBM model 1, with a prior that falls away from the diagonal."""
    pickers, hosts = emissions.shape
    posterior = np.empty((pickers, hosts), np.float32)
    for j in range(pickers):
        total, centre = np.float32(nulls[j] * hosts * 0.05), np.float32((j + 0.5) / pickers)
        for i in range(hosts):
            distance = (np.float32(i + 0.5) / np.float32(hosts) - centre) * np.float32(tension)
            posterior[j, i] = emissions[j, i] / (np.float32(1) + distance * distance)
            total += posterior[j, i]
        for i in range(hosts):
            posterior[j, i] /= total
    return posterior


@vector_kernel
def jump_matrix(jumps: Array, hosts: int) -> Array:
    """``moves[a, i]``: from host ``a - 1``, or from the start if ``a`` is 0, to host ``i``."""
    spread = np.empty(2 * hosts + 1, np.float32)
    for distance in range(-hosts, hosts + 1):
        spread[distance + hosts] = jumps[min(max(distance, -MAX_JUMP), MAX_JUMP) + MAX_JUMP]
    moves = np.zeros((hosts + 1, (hosts + 7) // 8 * 8), np.float32)
    for a in range(hosts + 1):
        row = spread[hosts + 1 - a : 2 * hosts + 1 - a]
        total = row.sum()
        for i in range(hosts):
            moves[a, i] = row[i] / total
    return moves


@vector_kernel
def forward_backward(emissions: Array, nulls: Array, moves: Array, jump_counts: Array) -> Array:
    """The HMM of Vogel et al. (1996). A picker with no host leaves the position as it was.

    Expected jumps are added to ``jump_counts``, unless that is empty.
    """
    pickers, hosts = emissions.shape
    width = moves.shape[1]
    linked, at = (
        np.zeros((pickers, width), np.float32),
        np.zeros((pickers + 1, hosts + 1), np.float32),
    )
    scales = np.empty(pickers, np.float32)
    at[0, 0] = 1
    for j in range(pickers):
        for a in range(hosts + 1):
            mass = at[j, a]
            if mass > _UNREACHED:
                for i in range(width):
                    linked[j, i] += mass * moves[a, i]
        total = nulls[j]
        for i in range(hosts):
            linked[j, i] *= emissions[j, i]
            total += linked[j, i]
        scales[j] = np.float32(1) / total
        stay = nulls[j] * scales[j]
        at[j + 1, 0] = at[j, 0] * stay
        for i in range(hosts):
            linked[j, i] *= scales[j]
            at[j + 1, i + 1] = linked[j, i] + at[j, i + 1] * stay
    posterior = np.empty((pickers, hosts), np.float32)
    backward, ahead = np.ones(hosts + 1, np.float32), np.zeros(width, np.float32)
    for j in range(pickers - 1, -1, -1):
        for i in range(hosts):
            posterior[j, i] = linked[j, i] * backward[i + 1]
            ahead[i] = emissions[j, i] * backward[i + 1] * scales[j]
        for a in range(hosts + 1):
            mass = np.float32(0)
            if at[j, a] > _UNREACHED:
                for i in range(width):
                    mass += moves[a, i] * ahead[i]
                for i in range(hosts if len(jump_counts) else 0):
                    jump = min(max(i + 1 - a, -MAX_JUMP), MAX_JUMP) + MAX_JUMP
                    jump_counts[jump] += at[j, a] * moves[a, i] * ahead[i]
            backward[a] = mass + backward[a] * nulls[j] * scales[j]
    return posterior


@kernel
def _fertility_of(shares: Array, left_out: int, distribution: Array) -> None:
    """The distribution of the number of pickers that come, each by its own share."""
    distribution[:] = 0
    distribution[0] = 1
    for picker in range(len(shares)):
        if picker != left_out:
            share = shares[picker]
            distribution[-1] += distribution[-2] * share
            for count in range(MAX_FERTILITY - 1, 0, -1):
                distribution[count] += (distribution[count - 1] - distribution[count]) * share
            distribution[0] *= 1 - share


@kernel
def _welcome(distribution: Array, fertility: Array) -> float:
    """How much likelier the host's fertility is with one more picker."""
    without = with_one = 0.0
    for count in range(MAX_FERTILITY + 1):
        without += distribution[count] * fertility[count]
        with_one += distribution[count] * fertility[min(count + 1, MAX_FERTILITY)]
    return with_one / without


@kernel
def with_fertility(emissions: Array, posterior: Array, fertilities: Array) -> Array:
    """Emissions times each host's message to each picker: one step of belief propagation."""
    pickers, hosts = emissions.shape
    result = np.empty_like(emissions)
    who, shares = np.empty(pickers, np.int64), np.empty(pickers)
    distribution = np.empty(MAX_FERTILITY + 1)
    for i in range(hosts):
        count = 0
        for j in range(pickers):
            if posterior[j, i] > _FAINT:
                who[count], shares[count] = j, min(posterior[j, i], 1.0)
                count += 1
        _fertility_of(shares[:count], -1, distribution)
        welcome = _welcome(distribution, fertilities[i])
        for j in range(pickers):
            result[j, i] = emissions[j, i] * welcome
        for picker in range(count):
            _fertility_of(shares[:count], picker, distribution)
            j = who[picker]
            result[j, i] = emissions[j, i] * _welcome(distribution, fertilities[i])
    return result
