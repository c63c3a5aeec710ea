"""A quay policy that has the state of the terminal kept for it, and only has to decide."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

from . import messages as pb
from ._component import Component, Step
from ._room import TOLERANCE
from ._share import Claim, share
from ._ship import Ship
from ._view import READS, Holding, View


@dataclass(frozen=True)
class Berth:
    """A berth as it was when it was asked for."""

    name: str
    length_m: float
    """0 where any ship fits."""
    continuous: bool
    """It takes as many ships as fit, with gap_m between them."""
    gap_m: float
    opens: int | None
    """Now for a berth that is open, and None where it is not known to open again."""
    closes: int | None
    """When it next closes after that, if it does."""
    ships: list[Ship]
    """Those alongside, with those that are mooring or about to leave."""


@dataclass(frozen=True)
class Crane:
    """A quay crane as it was when it was asked for."""

    name: str
    down: bool
    ship: Ship | None
    """The one that it works on or is on its way to."""
    position_m: float = 0.0
    from_m: float = -math.inf
    to_m: float = math.inf
    """On a rail it can get to anywhere from from_m to to_m, if the cranes that are not down and have no hold give way."""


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
        """The ships that are announced, and not here or not ready yet, in order of announcement."""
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

    @property
    def move_time(self) -> int:
        """What a crane needs to change ships; on a rail, what it typically needs."""
        return self._view.fleet.move_time

    @property
    def berths(self) -> list[Berth]:
        """Every berth, in the scenario's order."""
        return [
            Berth(name, b.layout.length_m, b.layout.continuous, b.layout.gap_m, *b.next_opening(self.now), list(b.ships))
            for name, b in self._view.berths.items()
        ]

    @property
    def crane_states(self) -> list[Crane]:
        """Every crane, in service or not. On a rail they come in their order on it."""
        view = self._view
        ships = {name: ship for ship in view.working for name in ship.crane_names}
        ships |= {name: holding.ship for name, holding in view.holding.items()}

        def on_rail(name: str) -> tuple[float, ...]:
            return (view.rail.position(name, self.now), *view.crane_range(name)) if view.fleet.HasField("rail") else ()

        return [Crane(name, view.rail.down.get(name, False), ships.get(name), *on_rail(name)) for name in view.fleet.names]

    def free_berths(self, ship: Ship) -> list[str]:
        """The berths that can take a ship now, the preferred first, then those that it gets to soonest."""
        free = [name for name in self._view.berths if self.room(ship, name) is not None]
        return sorted(free, key=lambda name: self._view.rank(ship, name))

    @property
    def closed(self) -> bool:
        """Whether the weather lets no ship in or out."""
        return self._view.closed

    def gangs_at(self, time: int) -> int:
        """How many cranes the roster lets work at a time, which is known a week ahead or more. It does not foresee the wind."""
        begun = [shift.gangs for shift in self._view.roster.shifts if shift.start <= time]
        return begun[-1] if begun else len(self._view.fleet.names)

    def room(self, ship: Ship, berth: str, near_m: float | None = None) -> float | None:
        """The free position nearest to near_m, or else to the call's preferred_m, of those at which cranes can reach the ship.

        It is None unless the berth is among the ship's free berths, and 0 at one that is not continuous.
        """
        return self._view.room(ship, berth, ship.call.numbers.get("preferred_m", 0.0) if near_m is None else near_m)

    def berth(self, ship: Ship, berth: str, reason: str = "") -> None:
        """Sends a waiting ship to one of its free berths. The reason goes to the decision log.

        On a continuous quay it takes the free place nearest the call's preferred_m, or the start of the quay.
        """
        position = self.room(ship, berth)
        if position is None and ship in self._view.waiting:
            raise ValueError(f"berth {berth!r} is not among the free berths of {ship}, which are {self.free_berths(ship)}")
        self.berth_at(ship, berth, position or 0.0, reason)

    def berth_at(self, ship: Ship, berth: str, position_m: float, reason: str = "") -> None:
        """Berths a ship with its end nearest the start of the quay at a position, which only a continuous berth heeds."""
        if ship not in self._view.waiting:
            raise ValueError(f"{ship} is not waiting for a berth")
        if not self._view.takes_at(ship, berth, position_m):
            raise ValueError(f"berth {berth!r} has no room for {ship} at {position_m:g} m")
        position = position_m if self._view.berths[berth].layout.continuous else None
        self._step.send(pb.BerthOrder(call=ship.call.id, berth=berth, reason=reason, position_m=position))
        self._view.place(ship, berth, position or 0.0)

    def share_cranes(self, weight: Callable[[Ship], float], reason: str = "") -> None:
        """Divides the cranes in service among the working ships in proportion to a weight, within their limits.

        Where they do not cover every ship's least, those that berthed last get none. Cranes that a broken
        one on their rail keeps from a ship go to the ships that they can reach.
        """
        claims = {ship: Claim(0, 0, 0) if ship.inbound else Claim(weight(ship), *ship.crane_limits) for ship in self.working}
        for ship, claim in claims.items():
            if not 0 <= claim.weight < math.inf:
                raise ValueError(f"the weight of {ship} is {claim.weight}; it must be a finite number, 0 or more")
        counts = dict(zip(claims, self._view.within_reach(share(self.cranes, list(claims.values())))))
        self.set_cranes(lambda ship: counts[ship], reason)

    def set_cranes(self, count: Callable[[Ship], int], reason: str = "") -> None:
        """Gives each of the working ships a number of cranes."""
        self._order_cranes({ship: pb.CraneShare(call=ship.call.id, cranes=count(ship)) for ship in self.working}, reason)

    def assign_cranes(self, names: Callable[[Ship], Sequence[str]], reason: str = "") -> None:
        """Gives each of the working ships the very cranes named. They must be on a rail."""
        if not self._view.fleet.HasField("rail"):
            raise ValueError("only cranes on a rail can be assigned by name; use set_cranes")
        named = {ship: list(names(ship)) for ship in self.working}
        self._order_cranes({ship: pb.CraneShare(call=ship.call.id, cranes=len(n), names=n) for ship, n in named.items()}, reason)

    def _order_cranes(self, shares: dict[Ship, pb.CraneShare], reason: str) -> None:
        if any(ship._share != shares[ship] for ship in shares):
            self._step.send(pb.CraneOrder(shares=list(shares.values()), reason=reason))
            for ship in shares:
                ship._share = shares[ship]

    def can_work(self, crane: str, ship: Ship, hold: int) -> bool:
        """Whether send_to_hold is possible now."""
        return self._obstacle(crane, ship, hold) is None

    def send_to_hold(self, crane: str, ship: Ship, hold: int, reason: str = "") -> None:
        """Sends a free crane on a rail to a hold, counted from 0, which it then works to the end."""
        if obstacle := self._obstacle(crane, ship, hold):
            raise ValueError(f"crane {crane!r} cannot be sent to hold {hold} (from 0) of {ship}: {obstacle}")
        self._view.holding[crane] = Holding(ship, hold, begun=False)
        self._step.send(pb.HoldOrder(call=ship.call.id, hold=hold, crane=crane, reason=reason))

    def recall_crane(self, crane: str, reason: str = "") -> None:
        """Takes back a crane's order to a hold that it has not begun."""
        if crane not in self._view.holding or self._view.holding[crane].begun:
            raise ValueError(f"crane {crane!r} is not on its way to a hold, so it cannot be recalled")
        del self._view.holding[crane]
        self._step.send(pb.HoldOrder(crane=crane, reason=reason))

    def _obstacle(self, crane: str, ship: Ship, hold: int) -> str | None:
        view, holds = self._view, ship.hold_states
        if ship.place is None:
            return "the ship has no berth"
        if not 0 <= hold < len(holds) or holds[hold].remaining == 0:
            return "the ship has no load in such a hold"
        if crane not in view.fleet.names or view.rail.down.get(crane):
            return "no such crane is in service"
        if crane in view.holding:
            return "the crane has a hold already"
        if holds[hold].crane is not None:
            return f"crane {holds[hold].crane!r} has that hold"
        (start, end), at = view.crane_range(crane), holds[hold].position_m
        if not start - TOLERANCE <= at <= end + TOLERANCE:
            return f"the hold is at {at:g} m, and the crane can get from {start:g} to {end:g} m"
        if sum(other.crane is not None for other in holds) >= ship.crane_limits[1]:
            return f"the ship takes at most {ship.crane_limits[1]} cranes"
        return None

    def remark(self, ship: Ship | None, reason: str) -> None:
        """Puts a decision that orders nothing, such as keeping a berth free, in the decision log."""
        self._step.send(pb.Remark(call=ship.call.id if ship else "", reason=reason))

    def wake_at(self, time: float) -> None:
        """Asks for a decision at a later time, should nothing happen before. It holds until the next decision."""
        if round(time) > self.now and (self._wake is None or time < self._wake):
            self._wake = round(time)

    def _advance(self, step: Step, decide: Callable[["Terminal"], None]) -> None:
        self._step, self._view.now = step, step.now
        if self._view.take_all(step.inbox) or self._wake == step.now:
            self._wake = None
            decide(self)
        if self._wake is not None:
            step.wake_at(self._wake)


class QuayPolicy(Component):
    """Decides which ship takes which berth, and how many cranes work on each."""

    policy = True
    reads = READS
    writes = (pb.BerthOrder, pb.CraneOrder, pb.HoldOrder, pb.Remark)

    def decide(self, terminal: Terminal) -> None:
        """Is called whenever something has happened, other than what the policy itself has just ordered."""
        raise NotImplementedError(f"{type(self).__name__} needs a method decide(self, terminal)")

    def step(self, step: Step) -> None:
        self._terminal._advance(step, self.decide)

    @cached_property
    def _terminal(self) -> Terminal:
        """Made on first use, so that a subclass need not call our __init__ or start."""
        return Terminal()
