"""The terminal as a quay policy knows it from its mail. It follows internal/level/quay of the Go code."""

from dataclasses import dataclass, field

from google.protobuf.message import Message

from . import messages as pb
from ._reach import Gang, Hull, Rail, Reach
from ._room import Stretch, room
from ._time import HOUR

READS = (
    pb.Announced, pb.Arrived, pb.Quay, pb.BerthTerms, pb.BerthStatus, pb.Berthed, pb.Moored, pb.Departed,
    pb.Cranes, pb.CraneTerms, pb.CraneStatus, pb.CraneMoved, pb.Progress, pb.HoldDone, pb.Handled,
)


class Ship:
    """A call, and how far it has come. It stays up to date, and can be used as a key."""

    def __init__(self, call: pb.Call, view: "View") -> None:
        self.call = call
        """What was announced: id, name, load, length_m, eta, due and the call log's further columns."""
        self.crane_limits = (1, max(1, view.cranes))
        """The fewest and the most cranes that can work on it."""
        self._view = view
        self._fits: list[str] = []
        self._arrived: int | None = None
        self._berthed: int | None = None
        self._cranes = 0  # as last ordered
        self._position = 0.0
        self._holds_left = {hold for hold, load in enumerate(call.holds) if load > 0}
        self._begun: dict[int, str] = {}  # the crane of each hold
        self._progress, self._since = pb.Progress(remaining=call.load - call.underway.done), view.now

    def __repr__(self) -> str:
        return f'ship "{self.call.name}" (id {self.call.id})' if self.call.name else f'ship "{self.call.id}"'

    @property
    def waited(self) -> int:
        """Its time at the anchorage so far."""
        if self._arrived is None:
            return 0
        return (self._view.now if self._berthed is None else self._berthed) - self._arrived

    @property
    def remaining(self) -> float:
        """The load that is still to be handled."""
        return max(0.0, self._progress.remaining - self._progress.per_hour * ((self._view.now - self._since) / HOUR))


@dataclass
class Berth:
    layout: pb.Berth
    open: bool = True
    ships: dict[Ship, Stretch] = field(default_factory=dict)


class View:
    def __init__(self) -> None:
        self.now = 0
        self.cranes = 0
        self.berths: dict[str, Berth] = {}
        self.expected: list[Ship] = []
        self.waiting: list[Ship] = []
        self.working: list[Ship] = []
        self._ships: dict[str, Ship] = {}
        self._rail = Rail(pb.Cranes())

    def take(self, message: Message) -> bool:
        """Takes in a message, and says whether it is more than the echo of the policy's own orders."""
        match message:
            case pb.Quay():
                self.berths = {layout.name: Berth(layout) for layout in message.berths}
            case pb.BerthStatus() if message.berth in self.berths:
                self.berths[message.berth].open = message.open
            case pb.Cranes():
                self.cranes, self._rail = len(message.names), Rail(message)
            case pb.CraneStatus():
                self.cranes += -1 if message.down else 1
                self._rail.down[message.crane] = message.down
            case pb.CraneMoved():
                self._rail.trips[message.crane] = (self.now, message)
                return False
            case pb.Announced():
                self._ships[message.call.id] = Ship(message.call, self)
                self.expected.append(self._ships[message.call.id])
            case _ if hasattr(message, "call"):
                return self._follow(self._ships[message.call], message)
        return True

    def _follow(self, ship: Ship, message: Message) -> bool:
        match message:
            case pb.BerthTerms():
                ship._fits = [option.berth for option in message.options]
            case pb.CraneTerms():
                ship.crane_limits = (message.min_cranes, message.max_cranes)
            case pb.Arrived():
                ship._arrived = ship.call.underway.arrived if ship.call.HasField("underway") else self.now
                self.expected.remove(ship)
                self.waiting.append(ship)
                return True
            case pb.Berthed() if ship._berthed is None:
                self.place(ship, message.berth, message.position_m)
                return True
            case pb.Moored():
                return ship._berthed != self.now
            case pb.Progress():
                ship._progress, ship._since = message, self.now
                ship._begun.update(zip(message.working_holds, message.working))
            case pb.HoldDone():
                ship._holds_left.discard(message.hold)
            case pb.Handled():
                ship._progress = pb.Progress()
                self.working.remove(ship)
            case pb.Departed():
                for berth in self.berths.values():
                    berth.ships.pop(ship, None)
                del self._ships[ship.call.id]
        return isinstance(message, (pb.HoldDone, pb.Handled, pb.Departed))

    def room(self, ship: Ship, name: str) -> float | None:
        """Where a berth can take a ship now, if it can. That is 0 unless it is continuous."""
        berth = self.berths.get(name)
        if berth is None or not berth.open or name not in ship._fits:
            return None
        if not berth.layout.continuous:
            return None if berth.ships else 0.0
        taken, near = list(berth.ships.values()), ship.call.numbers.get("preferred_m", 0.0)
        if reach := self._reach():
            return reach.room(taken, self._hull(ship), near)
        return room(berth.layout, taken, ship.call.length_m, near)

    def within_reach(self, counts: list[int]) -> list[int]:
        """Gives the cranes that a broken one keeps from a working ship to those that they can get to."""
        if reach := self._reach():
            return reach.limit([Gang(self._hull(ship), ship._position, cranes) for ship, cranes in zip(self.working, counts)])
        return counts

    def _reach(self) -> Reach | None:
        return self._rail.reach(self.now, next(iter(self.berths.values())).layout) if len(self.berths) == 1 else None

    def _hull(self, ship: Ship) -> Hull:
        """A hold that a broken crane has begun waits for that crane, which also counts toward the ship's most."""
        call, (least, most) = ship.call, ship.crane_limits
        least = least if ship._progress.remaining else 0
        if self._rail.by_container or not call.holds:
            return Hull(call.length_m, least, most, None)
        kept = {hold for hold in ship._holds_left if self._rail.down.get(ship._begun.get(hold, ""))}
        centres = [call.length_m * (hold + 0.5) / len(call.holds) for hold in sorted(ship._holds_left - kept)]
        return Hull(call.length_m, least, most - len(kept), centres)

    def place(self, ship: Ship, berth: str, position: float) -> None:
        ship._position = position
        self.berths[berth].ships[ship] = (position, position + ship.call.length_m)
        ship._berthed = ship.call.underway.berthed if ship.call.underway.HasField("berthed") else self.now
        self.waiting.remove(ship)
        self.working.append(ship)
