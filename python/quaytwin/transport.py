"""A policy that dispatches the terminal's vehicles, and only has to say which one carries which container.

It need not think of breakdowns. Jobs that one holds up are taken back and offered again, and no job or
vehicle is offered while it would wait for a repair.

Vehicles and cranes count from 0. A place is where a crane meets vehicles: first the quay cranes, then the stack cranes.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby

from . import messages as pb
from ._component import Component, Step
from ._rounds import READS, Job, Rounds, Vehicle

__all__ = ["Crane", "Job", "Terminal", "TransportPolicy", "Vehicle"]


@dataclass(frozen=True)
class Crane:
    """A quay crane or a stack crane as the orders so far will leave it."""

    ready: int
    """When it can begin its next container. That may be past."""
    prepare: int
    transfer: int
    finish: int
    """For each container it prepares, meets the vehicle for the transfer, and finishes."""


class Terminal:
    """What a policy knows, and takes its orders. An order shows in it at once.

    Times ahead are those expected once all orders so far are carried out.
    """

    def __init__(self) -> None:
        self._rounds = Rounds()
        self._step = Step(0)
        self._wake: int | None = None
        self._orders: list[pb.Dispatch] = []
        self._postponed: set[int] = set()  # the quay cranes that next_jobs passes over in this decision

    @property
    def now(self) -> int:
        return self._rounds.now

    @property
    def quay_cranes(self) -> int:
        """The number of quay cranes, which are the first places."""
        return self._rounds.quay_cranes

    @property
    def places(self) -> int:
        """The number of quay cranes and stack cranes."""
        return len(self._rounds.ahead().ready)

    @property
    def vehicles(self) -> int:
        """The number of vehicles, in service or not."""
        return len(self._rounds.yard.vehicles)

    @property
    def capacity(self) -> int:
        """How many containers a vehicle carries at once."""
        return self._rounds.yard.capacity

    @property
    def uneven(self) -> bool:
        """Whether the quay cranes have cycles from a distribution, twin lifts or stops, or there is a yard.

        Times ahead are then only a rough guide.
        """
        return self._rounds.quay.uneven or self._rounds.yard.uneven

    def tied_to(self, vehicle: int) -> int | None:
        """The only quay crane that a vehicle serves now, if it is tied to one. candidates keeps to the ties."""
        return self._rounds.ties[vehicle]

    def travel(self, origin: int, destination: int) -> int:
        """The time to drive from one place to another."""
        return self._rounds.travel(origin, destination)

    def vehicle(self, vehicle: int) -> Vehicle:
        return self._rounds.ahead().vehicles[vehicle]

    def crane(self, place: int) -> Crane:
        cycle = self._rounds.cycle(place)
        return Crane(self._rounds.ahead().ready[place], cycle.prepare, cycle.transfer, cycle.finish)

    def jobs(self, quay_crane: int) -> list[Job]:
        """A quay crane's jobs that need a vehicle, in the order in which they must get one, up to the first that is held up."""
        return self._rounds.open(quay_crane)

    def next_jobs(self) -> Iterator[Job]:
        """Gives, again and again, the first job of the quay crane that is ready first. Each has at least one candidate.

        If the loop's body orders nothing, next_jobs passes over that crane until the next decision. Its jobs can still be
        ordered. The loop ends early while the crane that is ready first has yet to announce its next job, or the vehicles
        would be promised to jobs that are needed later.
        """
        while job := self._rounds.next_job(self._postponed):
            before = len(self._orders)
            yield job
            if len(self._orders) == before:
                self._postponed.add(job.crane)

    def candidates(self, job: Job) -> dict[int, int]:
        """The vehicles that can take a job, from the lowest number up, and when each would be at its pickup."""
        return {i: self._rounds.arrives(self.vehicle(i), job.pickup, self.now) for i in self._rounds.available(job.crane)}

    def carry(self, job: Job, vehicle: int, reason: str = "") -> None:
        """Orders one of a job's candidates to pick the container up and drop it off, after its other stops.

        The job must be the first of its quay crane's jobs. The reason goes to the decision log.
        """
        self.carry_together([job], vehicle, reason)

    def carry_together(self, jobs: Sequence[Job], vehicle: int, reason: str = "") -> None:
        """Orders a vehicle to pick up several containers, and then to drop them off in the same order.

        The stops at each quay crane must come in the order of its jobs, so a container to be loaded cannot be followed by
        one that the same crane discharges.
        """
        if len(jobs) > self.capacity:
            raise ValueError(f"a vehicle carries at most {self.capacity} containers, not {len(jobs)}")
        for i, job in enumerate(jobs):
            earlier = [other for other in jobs[:i] if other.crane == job.crane]
            if not job.loading and any(other.loading for other in earlier):
                raise ValueError(f"{job} cannot be picked up before quay crane {job.crane} has loaded the job before it")
            if self.jobs(job.crane)[:len(earlier) + 1] != [*earlier, job]:
                raise ValueError(f"{job} is not the next that needs a vehicle at quay crane {job.crane}")
            if vehicle not in self._rounds.available(job.crane):
                raise ValueError(f"vehicle {vehicle} is not among the candidates for {job}: {list(self.candidates(job))}")
        if stops := [self._rounds.order(job, vehicle, dropoff) for dropoff in (False, True) for job in jobs]:
            self._orders.append(pb.Dispatch(stops=stops, reason=reason))

    def remark(self, reason: str) -> None:
        """Puts a decision that orders nothing, such as keeping a vehicle back, in the decision log."""
        self._step.send(pb.Remark(reason=reason))

    def wake_at(self, time: float) -> None:
        """Asks for a decision at a later time, should nothing happen before. It holds until the next decision."""
        if round(time) > self.now and (self._wake is None or time < self._wake):
            self._wake = round(time)

    def _advance(self, step: Step, decide: Callable[["Terminal"], None]) -> None:
        self._step, self._rounds.now, self._orders, self._postponed = step, step.now, [], set()
        for message in step.inbox:
            self._rounds.take(message)
        self._rounds.tie()
        if (recall := self._rounds.recall()) is not None:
            step.send(recall)
        if self._rounds.recalling:  # the answer comes in the same instant
            return
        if any(self._rounds.queues) or self._wake == step.now:
            self._wake = None
            decide(self)
        for reason, orders in groupby(self._orders, lambda order: order.reason):
            step.send(pb.Dispatch(stops=[stop for order in orders for stop in order.stops], reason=reason))
        if self._wake is not None:
            step.wake_at(self._wake)


class TransportPolicy(Component):
    """Decides which vehicle carries which container."""

    policy = True
    reads = READS
    writes = (pb.Dispatch, pb.Recall, pb.Remark)

    def decide(self, terminal: Terminal) -> None:
        """Is called whenever something has happened while a job needs a vehicle."""
        raise NotImplementedError(f"{type(self).__name__} needs a method decide(self, terminal)")

    def step(self, step: Step) -> None:
        self._terminal._advance(step, self.decide)

    @cached_property
    def _terminal(self) -> Terminal:
        """Made on first use, so that a subclass need not call our __init__ or start."""
        return Terminal()
