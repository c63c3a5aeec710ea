"""The terminal as a quay policy knows it from its mail. It follows internal/level/quay of the Go code."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from google.protobuf.message import Message

from . import messages as pb
from ._reach import Gang, Hull, Rail, Reach
from ._room import TOLERANCE, Stretch, room
from ._ship import Ship
from ._time import NEVER

READS = (
    pb.Announced, pb.Arrived, pb.Quay, pb.BerthTerms, pb.BerthStatus, pb.Berthed, pb.Moored, pb.Departed,
    pb.Cranes, pb.CraneTerms, pb.CraneStatus, pb.CraneMoved, pb.Progress, pb.HoldDone, pb.Handled,
    pb.Ready, pb.Docked, pb.Access, pb.AccessTerms, pb.AccessStatus, pb.Roster, pb.Gangs,
)


@dataclass
class BerthState:
    layout: pb.Berth
    open: bool = True
    ships: dict[Ship, Stretch] = field(default_factory=dict)
    clear: int = -NEVER
    """When the changeover after its last ship ends."""

    def next_opening(self, now: int) -> tuple[int | None, int | None]:
        """From when to when it next takes ships. None stands for never."""
        opens = now
        for period in sorted(self.layout.closed, key=lambda period: period.start):
            if period.start <= opens < period.end:
                opens = period.end
        if opens == NEVER or opens == now and not self.open:  # a closure that its hours do not have has no known end
            return None, None
        return opens, min((period.start for period in self.layout.closed if period.start > opens), default=None)


class Holding(NamedTuple):
    """The hold that a crane is bound to. Once it has begun, it keeps the hold even through a breakdown."""

    ship: Ship
    hold: int
    begun: bool


class View:
    def __init__(self) -> None:
        self.now = 0
        self.cranes = 0
        self.fleet = pb.Cranes()
        self.berths: dict[str, BerthState] = {}
        self.expected: list[Ship] = []
        self.waiting: list[Ship] = []
        self.working: list[Ship] = []
        self.holding: dict[str, Holding] = {}
        self._arrivals = 0
        self._ships: dict[str, Ship] = {}
        self.rail = Rail(pb.Cranes())
        self.roster = pb.Roster()
        self.closed = False
        self._sends_ready = self._has_access = False

    def take_all(self, inbox: Sequence[Message]) -> bool:
        """Takes in a step's mail, and says whether it holds news."""
        for message in () if self.berths else inbox:  # the first arrivals come before the Quay
            if isinstance(message, pb.Quay):
                self._sends_ready = message.sends_ready
        return any([self.take(message) for message in inbox])

    def take(self, message: Message) -> bool:
        """Takes in a message, and says whether it is more than the echo of the policy's own orders."""
        match message:
            case pb.Quay():
                self.berths = {layout.name: BerthState(layout) for layout in message.berths}
            case pb.BerthStatus() if message.berth in self.berths:
                self.berths[message.berth].open = message.open
            case pb.Access():
                self._has_access = True
            case pb.AccessStatus():
                self.closed = message.closed
            case pb.Roster():
                self.roster = message
            case pb.Cranes():
                self.cranes, self.fleet, self.rail = len(message.names), message, Rail(message)
            case pb.CraneStatus():
                self.cranes += -1 if message.down else 1
                self.rail.down[message.crane] = message.down
                if message.down and (holding := self.holding.get(message.crane)) and not holding.begun:
                    del self.holding[message.crane]
            case pb.CraneMoved():
                self.rail.trips[message.crane] = (self.now, message)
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
                ship._options = {option.berth: option for option in message.options}
                ship._has_window = message.HasField("window")
                self._join_if_ready(ship)
            case pb.CraneTerms():
                ship.crane_limits = (message.min_cranes, message.max_cranes)
                ship._crane_terms = message
            case pb.Arrived():
                ship._arrived = ship.call.underway.arrived if ship.call.HasField("underway") else self.now
                self._join_if_ready(ship)
                return True
            case pb.Ready():
                self._join_queue(ship)
                return True
            case pb.AccessTerms():
                ship._access = message
            case pb.Berthed():
                news = ship._berthed is None or ship.inbound != message.inbound
                if ship._berthed is None:
                    self._join_queue(ship)
                    self.place(ship, message.berth, message.position_m)
                ship.inbound = message.inbound
                return news
            case pb.Docked():
                ship.inbound, ship._berthed = False, self.now
                return True
            case pb.Moored():
                ship.moored = True
                return ship._berthed != self.now
            case pb.Progress():
                ship._progress, ship._since = message, self.now
                for crane, hold in zip(message.working, message.working_holds):
                    if hold in ship._holds_left:
                        self.holding[crane] = Holding(ship, hold, begun=True)
            case pb.HoldDone():
                ship._holds_left.discard(message.hold)
                self.holding.pop(message.crane, None)
            case pb.Handled():
                ship._progress = pb.Progress()
                self.working.remove(ship)
            case pb.Departed():
                if berth := self.berths.get(ship._berth):
                    berth.ships.pop(ship, None)
                    berth.clear = self.now + berth.layout.changeover
                del self._ships[ship.call.id]
        return isinstance(message, (pb.HoldDone, pb.Handled, pb.Departed))

    def _join_if_ready(self, ship: Ship) -> None:
        """A berth model that heeds a pinned time says so with a window in the ship's terms, and then sends a Ready."""
        awaits_pin = ship.call.planned.time_pinned and (not ship._options or ship._has_window)
        if ship._arrived is not None and not self._sends_ready and not awaits_pin:
            self._join_queue(ship)

    def _join_queue(self, ship: Ship) -> None:
        if not ship._turn:
            ship._turn = self._arrivals = self._arrivals + 1
            self.expected.remove(ship)
            self.waiting.append(ship)

    def rank(self, ship: Ship, name: str) -> tuple[float, int]:
        """Is lowest for the berth that a ship prefers, and of equals the one that it gets to soonest."""
        option = ship._options[name]
        return -option.preference, max(self.berths[name].clear, self.now + option.passage)

    def room(self, ship: Ship, name: str, near: float, in_reach: bool = True) -> float | None:
        """The position nearest to near at which a berth can take a ship now, if it can. That is 0 unless it is continuous."""
        berth = self.berths.get(name)
        if berth is None or not berth.open or name not in ship._options:
            return None
        if not berth.layout.continuous:
            return None if berth.ships else 0.0
        taken = list(berth.ships.values())
        if (plan := ship.call.planned).berth_pinned and plan.HasField("position_m"):
            nearest = room(berth.layout, taken, ship.call.length_m, plan.position_m)
            return plan.position_m if nearest is not None and abs(nearest - plan.position_m) <= TOLERANCE else None
        if in_reach and (reach := self._reach()):
            return reach.room(taken, self._hull(ship), near)
        return room(berth.layout, taken, ship.call.length_m, near)

    def within_reach(self, counts: list[int]) -> list[int]:
        """Gives the cranes that a broken one keeps from a working ship to those that they can get to."""
        if reach := self._reach():
            return reach.limit([Gang(self._hull(ship), ship._position, cranes) for ship, cranes in zip(self.working, counts)])
        return counts

    def takes_at(self, ship: Ship, name: str, position: float) -> bool:
        """Whether a berth can take a ship at a position now, whatever cranes can reach."""
        nearest = self.room(ship, name, position, in_reach=False)
        return nearest is not None and (not self.berths[name].layout.continuous or abs(nearest - position) <= TOLERANCE)

    def crane_range(self, crane: str) -> Stretch:
        """Where a crane on the rail can stand if the free cranes give way."""
        names, gap, quay = list(self.fleet.names), self.fleet.rail.gap_m, next(iter(self.berths.values())).layout
        i = names.index(crane)
        start, end = i * gap, quay.length_m - (len(names) - 1 - i) * gap
        for j, other in enumerate(names):
            if self.rail.down.get(other):
                stands = self.rail.position(other, self.now)
            elif holding := self.holding.get(other):
                stands = holding.ship._hold_centre(holding.hold)
            else:
                continue
            if j <= i:
                start = max(start, stands + (i - j) * gap)
            if j >= i:
                end = min(end, stands + (i - j) * gap)
        return start, end

    def _reach(self) -> Reach | None:
        return self.rail.reach(self.now, next(iter(self.berths.values())).layout) if len(self.berths) == 1 else None

    def _hull(self, ship: Ship) -> Hull:
        """A hold that a broken crane has begun waits for that crane, which also counts toward the ship's most."""
        call, (least, most) = ship.call, ship.crane_limits
        least = least if ship._progress.remaining else 0
        if self.rail.by_container or not call.holds:
            return Hull(call.length_m, least, most, None)
        kept = {held.hold for crane, held in self.holding.items() if held.ship is ship and self.rail.down.get(crane)}
        centres = [call.length_m * (hold + 0.5) / len(call.holds) for hold in sorted(ship._holds_left - kept)]
        return Hull(call.length_m, least, most - len(kept), centres)

    def place(self, ship: Ship, berth: str, position: float) -> None:
        ship._berth, ship._position = berth, position
        state, passage = self.berths[berth], ship._options.get(berth, pb.BerthOption()).passage
        ship.inbound = self._has_access or passage > 0 or not state.layout.continuous and state.clear > self.now
        self.berths[berth].ships[ship] = (position, position + ship.call.length_m)
        ship._berthed = ship.call.underway.berthed if ship.call.underway.HasField("berthed") else self.now
        self.waiting.remove(ship)
        self.working.append(ship)
