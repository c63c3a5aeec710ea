"""The yard as a policy knows it from its mail. This follows the View of internal/level/yard."""

from dataclasses import dataclass, field

from google.protobuf.message import Message

from . import messages as pb

READS = (pb.YardPlan, pb.SlotWanted, pb.RehandleWanted, pb.YardMove, pb.Rolled, pb.LiftsGiven, pb.PickupBooked, pb.TruckInside,
         pb.Announced, pb.Berthed, pb.Departed)

_TO_SHIP, _TO_LAND, _SET_ASIDE = 3, 4, 6  # of YardMoveKind
_MAX_LEFT = 4096


@dataclass(eq=False)
class Zone:
    """The bays of a block that one yard crane serves."""

    number: int
    block: pb.YardBlock = field(repr=False)
    crane_bay: int
    """The bay of its crane's last move."""
    piles: list["Pile"] = field(default_factory=list, repr=False)
    """Bay by bay, and in a bay row by row."""
    taken_teu: int = 0
    """The 20 foot slots that are taken or kept."""
    work: int = 0
    """The containers that are on their way to a pile here, or are called from one."""
    _open: dict[tuple[bool, int], set[int]] = field(default_factory=dict, repr=False)  # piles with room, by forty and taken


@dataclass(eq=False)
class Pile:
    """One row of one bay. Bays are numbered through the block."""

    number: int
    zone: Zone = field(repr=False)
    bay: int
    row: int
    containers: list["Container"] = field(default_factory=list, repr=False)
    """Those that stand on it, from the ground up, and then those for which a place is kept."""
    height: int = 0
    """How many of them stand on it."""
    _other: "Pile | None" = field(default=None, repr=False)  # the pile that shares its 40 feet
    _listed: tuple[tuple[bool, int], ...] = field(default=(), repr=False)

    @property
    def taken(self) -> int:
        """The places that are taken or kept."""
        return len(self.containers)

    def _takes(self, forty: bool) -> bool:
        if self.containers:
            return self.taken < self.zone.block.tiers and self.containers[0].forty == forty
        if forty:
            return self._other is not None and self.bay % 2 == 0 and not self._other.containers
        return not (self._other and self._other.containers and self._other.containers[0].forty)

    def _relist(self) -> None:
        for key in self._listed:
            self.zone._open[key].remove(self.number)
        self._listed = tuple((forty, self.taken) for forty in (False, True) if self._takes(forty))
        for key in self._listed:
            self.zone._open.setdefault(key, set()).add(self.number)


@dataclass(eq=False)
class _Ship:
    eta: int | None = None
    berthed: int | None = None
    in_zone: dict[Zone, int] = field(default_factory=dict)


@dataclass(eq=False)
class Container:
    """One that is in the yard or on its way there."""

    id: int
    forty: bool
    area: int
    """0 is dry, 1 reefer and 2 empty, as for a block."""
    from_ship: str
    to_ship: str
    port: int
    weight_class: int
    """A ship is loaded from its highest port down, and within a port from the highest weight class down."""
    name: str
    pile: Pile | None = None
    """Where it stands. That is None while it is on its way, or is set aside."""
    arrived: int | None = None
    """When it was first stacked, from which its dwell counts."""
    booked: int | None = None
    """The time of its truck's appointment."""
    called: bool = False
    """It is wanted now: its truck is inside, or its ship's crane has asked for it."""
    _since: int = field(default=0, repr=False)
    _kept: Pile | None = field(default=None, repr=False)
    _ship: _Ship | None = field(default=None, repr=False)

    @property
    def ship_eta(self) -> int | None:
        """When to_ship is expected, once it has been announced."""
        return self._ship.eta if self._ship else None

    @property
    def ship_berthed(self) -> int | None:
        """When to_ship got its berth, once it has."""
        return self._ship.berthed if self._ship else None

    def same_ship_in(self, zone: Zone) -> int:
        """Counts the containers for to_ship that are in a zone or on their way to it."""
        return self._ship.in_zone.get(zone, 0) if self._ship else 0


@dataclass(frozen=True)
class Request:
    """A container that needs a place."""

    container: Container
    in_way_of: Container | None = None
    """The one that the crane is digging for, if this one is in its way. It must then stay in its zone."""


class Piles:
    """Follows the mail."""

    def __init__(self) -> None:
        self.now = 0
        self.zones: list[Zone] = []
        self.piles: list[Pile] = []
        self.changed: dict[Pile, None] = {}
        self.left: list[tuple[Container, int]] = []
        self._known: dict[int, Container] = {}
        self._ships: dict[str, _Ship] = {}

    def take(self, message: Message) -> Request | None:
        """Takes a message in, and gives its request if it is one."""
        if isinstance(message, pb.SlotWanted):
            return Request(self._describe(message.container))
        if isinstance(message, pb.RehandleWanted):
            self._call(message.in_way_of)
            return Request(self._known[message.container], self._known[message.in_way_of])
        if isinstance(message, pb.YardMove):
            self._move(message)
        elif isinstance(message, pb.LiftsGiven):
            for lift in message.lifts:
                if lift.loading:
                    self._call(lift.container)
        elif isinstance(message, pb.TruckInside):
            self._call(message.takes)
        elif isinstance(message, pb.PickupBooked) and (container := self._known.get(message.container)):
            container.booked = message.time or None
            self._touch(container)
        elif isinstance(message, pb.YardPlan):
            self._lay(message)
        else:
            self._take_of_ships(message)
        return None

    def reserve(self, container: Container, pile: Pile) -> None:
        """Keeps a place."""
        self._count(container, -1)
        self._keep(container, pile)
        self._count(container, 1)

    def _take_of_ships(self, message: Message) -> None:
        if isinstance(message, pb.Announced) and (ship := self._ship(message.call.id)):
            ship.eta = message.call.eta
            self._touch_piles_of(ship)
        elif isinstance(message, pb.Berthed) and (ship := self._ships.get(message.call)):
            ship.berthed = self.now
            self._touch_piles_of(ship)
        elif isinstance(message, pb.Departed):
            self._ships.pop(message.call, None)
        elif isinstance(message, pb.Rolled) and (container := self._known.get(message.container)):
            self._count(container, -1)
            container.to_ship, container._ship, container.called = message.to_ship, self._ship(message.to_ship), False
            self._count(container, 1)

    def _lay(self, plan: pb.YardPlan) -> None:
        for number, bays in enumerate(plan.zones):
            self.zones.append(zone := Zone(number, plan.blocks[bays.block], bays.first_bay))
            for bay in range(bays.first_bay, bays.first_bay + bays.bays):
                for row in range(zone.block.rows):
                    zone.piles.append(pile := Pile(len(self.piles), zone, bay, row))
                    if bay % 2:
                        other = self.piles[-zone.block.rows]
                        pile._other, other._other = other, pile
                    self.piles.append(pile)
        for pile in self.piles:
            pile._relist()
        self.changed = dict.fromkeys(self.piles)

    def _ship(self, call: str) -> _Ship | None:
        return self._ships.setdefault(call, _Ship()) if call else None

    def _describe(self, c: pb.Container) -> Container:
        if c.id not in self._known:
            self._known[c.id] = Container(c.id, c.forty, c.area, c.from_ship, c.to_ship, c.port, c.weight_class, c.name,
                                          _since=c.since, _ship=self._ship(c.to_ship))
        return self._known[c.id]

    def _call(self, number: int) -> None:
        if (container := self._known.get(number)) and not container.called:
            self._count(container, -1)
            container.called = True
            self._count(container, 1)

    def _move(self, move: pb.YardMove) -> None:
        if move.pile < 0:  # the overflow depot is none of a policy's business
            if gone := self._known.pop(move.container, None):
                self._count(gone, -1)
                self._lift(gone)
                self._keep(gone, None)
            return
        container, pile = self._known.get(move.container) or self._describe(move.details), self.piles[move.pile]
        pile.zone.crane_bay = pile.bay
        self._count(container, -1)
        self._lift(container)
        if move.kind in (_TO_SHIP, _TO_LAND):
            self._keep(self._known.pop(container.id), None)
            if len(self.left) < _MAX_LEFT:
                self.left.append((container, self.now))
            return
        self._keep(container, pile)
        if move.kind != _SET_ASIDE:
            pile.containers.insert(pile.height, pile.containers.pop())
            pile.height += 1
            container.pile, container._kept = pile, None
            if container.arrived is None:
                container.arrived = container._since or self.now
        self._count(container, 1)

    def _lift(self, container: Container) -> None:
        if pile := container.pile:
            pile.containers.remove(container)
            pile.height -= 1
            container.pile = None
            self._resize(pile, container, -1)

    def _keep(self, container: Container, pile: Pile | None) -> None:
        """Gives up the place that is kept for a container, and keeps the last one of another pile."""
        if container._kept:
            container._kept.containers.remove(container)
            self._resize(container._kept, container, -1)
        container._kept = pile
        if pile:
            pile.containers.append(container)
            self._resize(pile, container, 1)

    def _resize(self, pile: Pile, container: Container, sign: int) -> None:
        pile.zone.taken_teu += sign * (2 if container.forty else 1)
        pile._relist()
        if pile._other:
            pile._other._relist()

    def _count(self, container: Container, sign: int) -> None:
        """Adds a container to the counts of its zone and ship, or takes it out. Every change to it stands between the two."""
        if pile := container.pile or container._kept:
            self._touch(container)
            if container._kept or container.called:
                pile.zone.work += sign
            if container._ship:
                container._ship.in_zone[pile.zone] = container.same_ship_in(pile.zone) + sign

    def _touch(self, container: Container) -> None:
        self.changed.update((pile, None) for pile in (container.pile, container._kept) if pile)

    def _touch_piles_of(self, ship: _Ship) -> None:
        for zone in self.zones:
            if ship.in_zone.get(zone):
                self.changed.update((pile, None) for pile in zone.piles if any(c._ship is ship for c in pile.containers))
