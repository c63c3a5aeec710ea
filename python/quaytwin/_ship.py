"""A ship as a quay policy sees it."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from . import messages as pb
from ._time import HOUR

if TYPE_CHECKING:
    from ._view import View


@dataclass(frozen=True)
class Terms:
    """What a ship can expect at a berth."""

    mooring: int
    """From berthing until work can start."""
    unmooring: int
    """From the end of work until departure."""
    per_hour: dict[int, float]
    """The load handled in an hour, by the number of cranes. It is empty if the crane model gives no rates."""
    passage: int = 0
    """The time from the anchorage to this berth."""


@dataclass(frozen=True)
class Hold:
    """One of a ship's holds as it was when it was asked for."""

    remaining: float
    position_m: float
    """Where a crane stands to work it, once the ship has its place."""
    crane: str | None
    """The one that works it or has been sent to it."""
    begun: bool
    """The crane has started, and so keeps the hold to its end."""


class Ship:
    """A call, and how far it has come. It stays up to date, and can be used as a key."""

    def __init__(self, call: pb.Call, view: "View") -> None:
        self.call = call
        """What was announced: id, name, load, length_m, eta, due and the call log's further columns."""
        self.crane_limits = (1, max(1, view.cranes))
        """The fewest and the most cranes that can work on it."""
        self.moored = False
        """Whether it has moored, so that cranes can work on it."""
        self.inbound = False
        """Whether it has a berth and has yet to get there. share_cranes gives it none until then."""
        self._access = pb.AccessTerms()
        self._view = view
        self._options: dict[str, pb.BerthOption] = {}
        self._crane_terms = pb.CraneTerms()
        self._has_window = False
        self._berth = ""
        self._arrived: int | None = None
        self._turn = 0  # counts the ships that have arrived, up to this one
        self._berthed: int | None = None
        self._share = pb.CraneShare(call=call.id)  # as last ordered
        self._position = 0.0
        self._holds_left = {hold for hold, load in enumerate(call.holds) if load > 0}
        self._progress, self._since = pb.Progress(remaining=call.load - call.underway.done), view.now

    def __repr__(self) -> str:
        return f'ship "{self.call.name}" (id {self.call.id})' if self.call.name else f'ship "{self.call.id}"'

    @property
    def waited(self) -> int:
        """Its time at the anchorage so far."""
        if self._arrived is None:
            return 0
        return (self._view.now if self._berthed is None or self.inbound else self._berthed) - self._arrived

    @property
    def remaining(self) -> float:
        """The load that is still to be handled."""
        return max(0.0, self._progress.remaining - self._progress.per_hour * ((self._view.now - self._since) / HOUR))

    @property
    def ships_ahead(self) -> int:
        """The number of ships at the anchorage that arrived before it."""
        return len(self._view.waiting) if not self._turn else sum(other._turn < self._turn for other in self._view.waiting)

    @property
    def place(self) -> tuple[str, float] | None:
        """Its berth, once it has one, and its position there if that is continuous."""
        return None if self._berthed is None else (self._berth, self._position)

    @property
    def crane_names(self) -> list[str]:
        """The cranes that work on it or are on their way to it."""
        return [*self._progress.working, *self._progress.waiting]

    @property
    def per_hour(self) -> float:
        """The load that its cranes now handle in an hour."""
        return self._progress.per_hour

    def terms(self, berth: str) -> Terms | None:
        """What it can expect at a berth, free or not. None where it does not fit."""
        if (option := self._options.get(berth)) is None:
            return None
        rates = self._crane_terms.rates  # one for each berth, or one for all
        per_hour = rates[min(list(self._options).index(berth), len(rates) - 1)].per_hour if rates else []
        return Terms(option.mooring, option.unmooring, dict(enumerate(per_hour, self.crane_limits[0])), option.passage)

    def next_entry(self, time: int) -> int:
        """The first time, from this one on, at which tide and daylight let it leave the anchorage."""
        return next((period.end for period in self._access.no_entry if period.start <= time < period.end), time)

    def next_exit(self, time: int) -> int:
        """The same for leaving its berth. Both are known a week ahead or more."""
        return next((period.end for period in self._access.no_exit if period.start <= time < period.end), time)

    @property
    def hold_states(self) -> list[Hold]:
        """Its holds, from its position on. It has none unless it is worked hold by hold."""
        if not self._view.fleet.HasField("rail") or self._view.fleet.by_container:
            return []
        cranes = {held.hold: (crane, held.begun) for crane, held in self._view.holding.items() if held.ship is self}
        return [
            Hold(self._hold_remaining(hold), self._hold_centre(hold), *cranes.get(hold, (None, False)))
            for hold in range(len(self.call.holds))
        ]

    def _hold_centre(self, hold: int) -> float:
        return self._position + self.call.length_m * (hold + 0.5) / len(self.call.holds)

    def _hold_remaining(self, hold: int) -> float:
        if hold not in self._holds_left:
            return 0.0
        progress, factors = self._progress, dict(zip(self._view.fleet.names, self._crane_terms.crane_factors))
        speeds = {at: factors.get(crane, 1.0) for at, crane in zip(progress.working_holds, progress.working)}
        per_hour = progress.per_hour * speeds[hold] / sum(speeds.values()) if hold in speeds else 0.0
        return max(0.0, (progress.holds_remaining or self.call.holds)[hold] - per_hour * ((self._view.now - self._since) / HOUR))
