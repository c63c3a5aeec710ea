"""A quay policy that has the state of the terminal kept for it, and only has to decide."""

import math
from collections.abc import Callable
from functools import cached_property

from . import messages as pb
from ._component import Component, Step
from ._share import Claim, share
from ._view import READS, Ship, View


class Terminal:
    """What a policy knows, and takes its orders. An order shows in it at once.

    The lists that it gives are the caller's own, to sort or to keep.
    """

    def __init__(self) -> None:
        self._view = View()
        self._step = Step(0)
        self._wake: int | None = None

    @property
    def now(self) -> int:
        return self._view.now

    @property
    def expected(self) -> list[Ship]:
        """The ships that are announced and not here yet, in order of announcement."""
        return list(self._view.expected)

    @property
    def waiting(self) -> list[Ship]:
        """The ships at the anchorage, in order of arrival."""
        return list(self._view.waiting)

    @property
    def working(self) -> list[Ship]:
        """The ships that have a berth and load to be handled, in berthing order."""
        return list(self._view.working)

    @property
    def cranes(self) -> int:
        """The number of cranes in service."""
        return self._view.cranes

    def free_berths(self, ship: Ship) -> list[str]:
        """The berths that can take a ship now, in the scenario's order."""
        return [name for name in self._view.berths if self._view.room(ship, name) is not None]

    def berth(self, ship: Ship, berth: str, reason: str = "") -> None:
        """Sends a waiting ship to one of its free berths. The reason goes to the decision log.

        On a continuous quay it takes the free place nearest the call's preferred_m, or the start of the quay.
        """
        if ship not in self._view.waiting:
            raise ValueError(f"{ship} is not waiting for a berth")
        if (position := self._view.room(ship, berth)) is None:
            raise ValueError(f"berth {berth!r} is not among the free berths of {ship}, which are {self.free_berths(ship)}")
        continuous = self._view.berths[berth].layout.continuous
        self._step.send(pb.BerthOrder(call=ship.call.id, berth=berth, reason=reason, position_m=position if continuous else None))
        self._view.place(ship, berth, position)

    def share_cranes(self, weight: Callable[[Ship], float], reason: str = "") -> None:
        """Divides the cranes in service among the working ships in proportion to a weight, within their limits.

        Where they do not cover every ship's least, those that berthed last get none. Cranes that a broken
        one on their rail keeps from a ship go to the ships that they can reach.
        """
        claims = {ship: Claim(weight(ship), *ship.crane_limits) for ship in self.working}
        for ship, claim in claims.items():
            if not 0 <= claim.weight < math.inf:
                raise ValueError(f"the weight of {ship} is {claim.weight}; it must be a finite number, 0 or more")
        counts = dict(zip(claims, self._view.within_reach(share(self.cranes, list(claims.values())))))
        self.set_cranes(lambda ship: counts[ship], reason)

    def set_cranes(self, count: Callable[[Ship], int], reason: str = "") -> None:
        """Gives each of the working ships a number of cranes."""
        counts = {ship: count(ship) for ship in self.working}
        if all(ship._cranes == cranes for ship, cranes in counts.items()):
            return
        shares = [pb.CraneShare(call=ship.call.id, cranes=cranes) for ship, cranes in counts.items()]
        self._step.send(pb.CraneOrder(shares=shares, reason=reason))
        for ship, cranes in counts.items():
            ship._cranes = cranes

    def wake_at(self, time: float) -> None:
        """Asks for a decision at a later time, should nothing happen before. It holds until the next decision."""
        if round(time) > self.now and (self._wake is None or time < self._wake):
            self._wake = round(time)

    def _advance(self, step: Step, decide: Callable[["Terminal"], None]) -> None:
        self._step, self._view.now = step, step.now
        news = [self._view.take(message) for message in step.inbox]
        if any(news) or self._wake == step.now:
            self._wake = None
            decide(self)
        if self._wake is not None:
            step.wake_at(self._wake)


class QuayPolicy(Component):
    """Decides which ship takes which berth, and how many cranes work on each."""

    policy = True
    reads = READS
    writes = (pb.BerthOrder, pb.CraneOrder)

    def decide(self, terminal: Terminal) -> None:
        """Is called whenever something has happened, other than what the policy itself has just ordered."""
        raise NotImplementedError(f"{type(self).__name__} needs a method decide(self, terminal)")

    def step(self, step: Step) -> None:
        self._terminal._advance(step, self.decide)

    @cached_property
    def _terminal(self) -> Terminal:
        """Made on first use, so that a subclass need not call our __init__ or start."""
        return Terminal()
