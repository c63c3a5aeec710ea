"""Where the cranes of a rail can get to while some are down. It follows Reach in internal/level/quay."""

import math
from typing import NamedTuple

from . import messages as pb
from ._room import TOLERANCE, Stretch, room


class Hull(NamedTuple):
    """What decides which cranes can work on a ship."""

    length: float
    least: int  # 0 for a ship with no work left
    most: int
    holds: list[float] | None  # the centres of those that need a crane; None unless it is worked by hold


class Gang(NamedTuple):
    """A number of cranes for a ship that lies at a position."""

    hull: Hull
    position: float
    cranes: int

    def stand(self, start: float, taken: int) -> tuple[float, int]:
        """The first point from start on at which a crane can work, and how many holds are then taken."""
        if self.hull.holds is None:
            return (max(start, self.position) if start <= self.position + self.hull.length + TOLERANCE else math.inf), 0
        for hold, centre in enumerate(self.hull.holds):
            if hold >= taken and self.position + centre >= start - TOLERANCE:
                return self.position + centre, hold + 1
        return math.inf, taken


class Reach:
    """A crane that is down stands where it is, and no other can pass it."""

    def __init__(self, quay: pb.Berth, gap: float, broken: dict[int, float], cranes: int) -> None:
        """broken has the positions of the cranes that are down, by their place on the rail."""
        self._quay, self._gap = quay, gap
        self._ranges: list[Stretch] = []  # where each crane in service can stand if the others give way
        self._cut_off: list[Stretch] = []
        first, after, start = 0, 0.0, 0.0
        for stop, before in [*sorted(broken.items()), (cranes, quay.length_m)]:
            end = before - gap if stop < cranes else before
            if stop == first:
                self._cut_off.append((after, before))
            self._ranges += [(start + (crane - first) * gap, end - (stop - 1 - crane) * gap) for crane in range(first, stop)]
            first, after, start = stop + 1, before, before + gap

    def limit(self, wishes: list[Gang]) -> list[int]:
        """The counts wished for if the rail allows them, or else the nearest that it does."""
        if self._allows(wishes):
            return [wish.cranes for wish in wishes]
        gangs = [wish._replace(cranes=0) for wish in wishes]

        def raise_to(i: int, cranes: int) -> bool:
            trial = [*gangs[:i], gangs[i]._replace(cranes=cranes), *gangs[i + 1:]]
            if possible := 0 < cranes <= gangs[i].hull.most and self._allows(trial):
                gangs[i] = trial[i]
            return possible

        in_turn = sorted(range(len(wishes)), key=lambda i: wishes[i].cranes == 0)
        growing = [i for i in in_turn if raise_to(i, wishes[i].hull.least)]
        while growing:
            neediest = max(growing, key=lambda i: wishes[i].cranes - gangs[i].cranes)
            if not raise_to(neediest, gangs[neediest].cranes + 1):
                growing.remove(neediest)
        return [gang.cranes for gang in gangs]

    def room(self, taken: list[Stretch], hull: Hull, near: float) -> float | None:
        """The free place at which most can be worked, if any can. A tie goes to one clear of the quay that is cut off."""
        nearest = room(self._quay, taken, hull.length, near)
        if nearest is None or not self._ranges or hull.least == 0:
            return nearest
        points = [0.0, hull.length] if hull.holds is None else hull.holds
        wishes = [edge - point for within in self._ranges for point in points for edge in within]
        free = [room(self._quay, taken, hull.length, wish) for wish in [*wishes, near, 0.0, self._quay.length_m]]
        workable = [at for at in free if at is not None and self._service(hull, at)[1] > 0]
        if (clear := room(self._quay, taken + self._cut_off, hull.length, near)) is not None:
            holds, cranes = service = self._service(hull, clear)
            if holds == len(hull.holds or []) and cranes > 0 and all(service >= self._service(hull, at) for at in workable):
                return clear
        if not workable:
            return None
        return max(workable, key=lambda at: (self._service(hull, at), -abs(at - near)))

    def _service(self, hull: Hull, position: float) -> tuple[int, int]:
        """The holds in reach at a position, and the cranes that can work there. Fewer than its least count as none."""
        centres = [position + hold for hold in hull.holds or []]
        holds = sum(any(start - TOLERANCE <= at <= end + TOLERANCE for start, end in self._ranges) for at in centres)
        cranes = self._post([Gang(hull, position, hull.most)])
        return holds, cranes if cranes >= hull.least else 0

    def _allows(self, gangs: list[Gang]) -> bool:
        return self._post(sorted(gangs, key=lambda gang: gang.position)) == sum(gang.cranes for gang in gangs)

    def _post(self, gangs: list[Gang]) -> int:
        """Counts the cranes that can be at their ships at once, taking both from the start of the quay."""
        posted, last, ranges = 0, -math.inf, iter(self._ranges)
        for gang in gangs:
            wanted, taken = gang.cranes, 0
            while wanted > 0 and (within := next(ranges, None)):
                last = max(last + self._gap, within[0])
                at, now_taken = gang.stand(last, taken)
                if at <= within[1] + TOLERANCE:
                    last, taken, wanted, posted = at, now_taken, wanted - 1, posted + 1
        return posted


class Rail:
    """Where the cranes of a rail are. It has none where any crane can reach any ship."""

    def __init__(self, cranes: pb.Cranes) -> None:
        self._starts = dict(zip(cranes.names, cranes.rail.positions_m))
        self._gap = cranes.rail.gap_m
        self.by_container = cranes.by_container
        self.down: dict[str, bool] = {}
        self.trips: dict[str, tuple[int, pb.CraneMoved]] = {}

    def reach(self, now: int, quay: pb.Berth) -> Reach | None:
        """None while every crane is in service."""
        broken = {i: self.position(name, now) for i, name in enumerate(self._starts) if self.down.get(name)}
        return Reach(quay, self._gap, broken, len(self._starts)) if broken else None

    def position(self, name: str, now: int) -> float:
        if name not in self.trips:
            return self._starts[name]
        departed, trip = self.trips[name]
        if now >= trip.arrives:
            return trip.to_m
        return trip.from_m + (trip.to_m - trip.from_m) * (now - departed) / (trip.arrives - departed)
