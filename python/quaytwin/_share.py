"""Sharing cranes in proportion, as fcfs-dbqa does. docs/reference/quay.md has the rule."""

import math
from typing import NamedTuple


class Claim(NamedTuple):
    weight: float
    least: int
    most: int


def share(cranes: int, claims: list[Claim]) -> list[int]:
    """Divides the cranes among claims that come in berthing order."""
    claims = _admit(cranes, claims)
    total = 0.0
    for claim in claims:  # sum() rounds differently from Python 3.12 on
        total += claim.weight
    counts = [min(max(math.floor(cranes * claim.weight / total), claim.least), claim.most) for claim in claims]

    def owed(i: int) -> float:
        """Share minus count, times the total weight: without a division, whole loads tie exactly."""
        return cranes * claims[i].weight - counts[i] * total

    while sum(counts) < cranes and (gainers := [i for i, claim in enumerate(claims) if counts[i] < claim.most]):
        counts[max(gainers, key=owed)] += 1
    while sum(counts) > cranes:
        losers = [i for i, claim in enumerate(claims) if counts[i] > claim.least]
        counts[min(reversed(losers), key=owed)] -= 1
    return counts


def _admit(cranes: int, claims: list[Claim]) -> list[Claim]:
    """Blanks the claims whose least cannot be met. Claims that all weigh nothing weigh the same."""
    admitted = []
    for claim in claims:
        admitted.append(claim if claim.least <= cranes else Claim(0.0, 0, 0))
        cranes -= admitted[-1].least
    if any(claim.weight for claim in admitted):
        return admitted
    return [claim._replace(weight=1.0) for claim in admitted]
