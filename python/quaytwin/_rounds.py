"""The work in hand as a transport policy knows it from its mail. It follows internal/level/transport of the Go code."""

from dataclasses import dataclass, replace

from google.protobuf.message import Message

from . import messages as pb
from ._time import NEVER

READS = (pb.QuayCycles, pb.Yard, pb.Job, pb.Handover, pb.MachineStatus, pb.Recalled, pb.Withdrawn, pb.Recovered)

NO_GANG = "no gang"  # the stop of a quay crane that has work, and no gang on duty


class Job:
    """A container to be carried between a quay crane and a stack crane. It stays up to date, and can be used as a key."""

    def __init__(self, job: pb.Job, rounds: "Rounds") -> None:
        self.id, self.crane, self.stack = job.id, job.crane, job.stack
        self.loading = job.loading
        """It goes from the stack to the ship, and otherwise from the ship to the stack."""
        self.ship, self.number = job.ship, job.number
        """Together these name the container in every run, whatever the policy."""
        self.twin = job.twin
        """It is the second of a twin lift, and is handed over straight after the job before it."""
        self.announced = rounds.now
        """When its quay crane asked for it."""
        stack = rounds.quay_cranes + job.stack
        self.pickup, self.dropoff = (stack, job.crane) if job.loading else (job.crane, stack)
        """The places where a vehicle gets the container, and leaves it."""
        self._rounds = rounds
        self._quay_cycle = job.cycle if job.HasField("cycle") else rounds.quay.cycle
        self._picked_up = False

    def __repr__(self) -> str:
        return f"job {self.id}"

    @property
    def prepared(self) -> int:
        """When the crane at its pickup would be ready for a vehicle, if it were ordered next."""
        return self._rounds.prepared(self._rounds.ahead(), self, self.pickup, self._rounds.now)


@dataclass(frozen=True)
class Vehicle:
    """A vehicle as its orders so far will leave it."""

    free: int
    """When it ends its last stop, which is at place. That may be past."""
    place: int
    held_up: bool = False
    """It is down, or has a stop that waits for a machine that is."""


@dataclass(eq=False)
class Stop:
    """A vehicle meets the crane at a place, to pick a container up or drop it off."""

    job: Job
    vehicle: int
    place: int
    ordered: int
    ends: int = 0  # as predicted
    held: bool = False  # by a breakdown, so that there is no predicting it


@dataclass
class State:
    """Where some stops leave the machines."""

    ready: list[int]  # when the crane at each place can begin its next container
    vehicles: list[Vehicle]


class Rounds:
    def __init__(self) -> None:
        self.now = 0
        self.quay, self.yard = pb.QuayCycles(), pb.Yard()
        self.quay_cranes = 0
        self.queues: list[list[Job]] = []  # for each quay crane, the jobs that have no vehicle
        self._announced: list[int] = []  # for each quay crane, its jobs that have not been transferred
        self._pending: list[Stop] = []
        # _seen is the state after the handovers so far, and _ahead that after every pending stop.
        self._seen, self._ahead, self._stale = State([], []), State([], []), True
        self._vehicles_down: set[int] = set()
        self._places_down: set[int] = set()
        self._places_held: set[int] = set()
        self._stops: dict[int, str] = {}  # the kind of stop of each quay crane that is in one
        self._must_recall = self.recalling = False
        self.ties: list[int | None] = []  # for each vehicle, the only quay crane that it serves
        self._ties_hold = False
        self._last_handover: dict[int, int] = {}  # by quay crane

    def take(self, message: Message) -> None:
        match message:
            case pb.Handover():
                self._hand_over(message)
                return
            case pb.Job():
                self.queues[message.crane].append(Job(message, self))
                self._announced[message.crane] += 1
                return
            case pb.QuayCycles():
                self.quay, self.quay_cranes, self._seen.ready = message, len(message.ready), list(message.ready)
                self.queues, self._announced = [[] for _ in message.ready], [0] * self.quay_cranes
            case pb.Yard():
                self.yard = message
                self._seen.ready += message.ready
                self._seen.vehicles = [Vehicle(vehicle.ready, vehicle.place) for vehicle in message.vehicles]
                self.ties = [None] * len(message.vehicles)
            case pb.MachineStatus():
                self._note(message)
            case pb.Recalled():
                self.recalling = False
                for id in message.jobs:
                    self._requeue(self._take_back(id))
            case pb.Withdrawn():
                job = self._take_back(message.job)
                self.queues[job.crane] = [other for other in self.queues[job.crane] if other is not job]
                self._announced[job.crane] -= 1
            case pb.Recovered():
                if (job := self._take_back(message.job)).loading:  # it is withdrawn next
                    self._requeue(job)
        self._stale = True

    def cycle(self, place: int) -> pb.Cycle:
        return self.quay.cycle if place < self.quay_cranes else self.yard.cycle

    def cycle_for(self, job: Job, place: int) -> pb.Cycle:
        return job._quay_cycle if place < self.quay_cranes else self.yard.cycle

    def travel(self, origin: int, destination: int) -> int:
        return self.yard.travel[origin * len(self._seen.ready) + destination]

    def prepared(self, state: State, job: Job, place: int, ordered: int) -> int:
        """A quay crane begins as soon as it knows the job, and a stack crane only once the stop is ordered."""
        begins = max(state.ready[place], job.announced if place < self.quay_cranes else ordered)
        return begins + self.cycle_for(job, place).prepare

    def arrives(self, vehicle: Vehicle, place: int, ordered: int) -> int:
        return max(vehicle.free, ordered) + self.travel(vehicle.place, place)

    def ahead(self) -> State:
        """Where the stops that have been ordered are expected to leave the machines."""
        # The oldest stop waits for no other, so a machine that is late shows there before long.
        if self._stale or self._pending and self._pending[0].ends < self.now:
            self._stale, self._ahead = False, State(list(self._seen.ready), list(self._seen.vehicles))
            held_up = self._find_holdups()
            for stop in self._pending:
                self._predict(stop)
            for vehicle in held_up:
                self._ahead.vehicles[vehicle] = replace(self._ahead.vehicles[vehicle], held_up=True)
        return self._ahead

    def available(self, crane: int) -> list[int]:
        """The vehicles that can be given a quay crane's jobs."""
        return [i for i, vehicle in enumerate(self.ahead().vehicles) if not vehicle.held_up and self.ties[i] in (None, crane)]

    def tie(self) -> None:
        """Shares the vehicles in service evenly among the quay cranes at work, unless there are fewer of them than cranes."""
        at_work = [crane for crane in range(self.quay_cranes) if self._is_at_work(crane)] if self.yard.tied else []
        if not at_work:
            return
        in_service = [i for i in range(len(self.ties)) if i not in self._vehicles_down]
        self._ties_hold = len(in_service) >= len(at_work)
        ties = [crane if self._ties_hold and crane in at_work and i in in_service else None for i, crane in enumerate(self.ties)]
        while self._ties_hold:
            fewest, most = min(at_work, key=ties.count), max(at_work, key=ties.count)
            if untied := [i for i in in_service if ties[i] is None]:
                ties[untied[0]] = fewest
            elif ties.count(most) - ties.count(fewest) > 1:
                ties[ties.index(most)] = fewest
            else:
                break
        self.ties, self._stale = ties, self._stale or ties != self.ties

    def _is_at_work(self, crane: int) -> bool:
        """One that has just handed over its only job may be about to announce the next."""
        can_work = crane not in self._places_down or self._stops.get(crane, NO_GANG) != NO_GANG
        return can_work and (self._announced[crane] > 0 or self._last_handover.get(crane) == self.now)

    def open(self, crane: int) -> list[Job]:
        """The first part of a quay crane's queue: the jobs that no breakdown would hold up."""
        queue = self.queues[crane]
        if not self.available(crane) or crane in self._places_held:
            return []
        return queue[:next((i for i, job in enumerate(queue) if self.quay_cranes + job.stack in self._places_down), len(queue))]

    def next_job(self, postponed: set[int]) -> Job | None:
        """The first job of the quay crane that is ready first, unless that crane has yet to announce it."""
        if not any(self.queues):
            return None
        ready = self.ahead().ready

        def has_work(crane: int) -> bool:
            if self.queues[crane]:
                return bool(self.open(crane))
            return self._announced[crane] >= self.quay.lookahead and crane not in self._places_held and not self._ties_hold

        cranes = [crane for crane in range(self.quay_cranes) if crane not in postponed and has_work(crane)]
        return next(iter(self.queues[min(cranes, key=lambda crane: ready[crane])]), None) if cranes else None

    def order(self, job: Job, vehicle: int, dropoff: bool) -> pb.Stop:
        """Adds a stop that no breakdown holds up to a vehicle's round."""
        self.ahead()
        self._pending.append(Stop(job, vehicle, job.dropoff if dropoff else job.pickup, self.now))
        self._predict(self._pending[-1])
        if job.loading == dropoff:
            self.queues[job.crane].remove(job)
        return pb.Stop(job=job.id, vehicle=vehicle, dropoff=dropoff)

    def recall(self) -> pb.Recall | None:
        """After a breakdown, takes back the jobs that it holds up and that have not been picked up."""
        if not self._must_recall:
            return None
        self._must_recall, self.recalling = False, True
        self.ahead()
        jobs = dict.fromkeys(stop.job.id for stop in self._pending if stop.held and not stop.job._picked_up)
        cause = "a crane's stop or a breakdown" if self._stops else "a breakdown"
        return pb.Recall(jobs=list(jobs), reason=f"{cause} holds them up")

    def _predict(self, stop: Stop) -> None:
        if stop.held:
            stop.ends = NEVER
            return
        prepared = self.prepared(self._ahead, stop.job, stop.place, stop.ordered)
        starts = max(prepared, self.arrives(self._ahead.vehicles[stop.vehicle], stop.place, stop.ordered))
        stop.ends = max(starts + self.cycle_for(stop.job, stop.place).transfer, self.now)
        self._pass(self._ahead, stop, stop.ends)

    def _pass(self, state: State, stop: Stop, ends: int) -> None:
        state.ready[stop.place] = ends + self.cycle_for(stop.job, stop.place).finish
        state.vehicles[stop.vehicle] = Vehicle(ends, stop.place)

    def _hand_over(self, handover: pb.Handover) -> None:
        stop = self._next_stop(handover.vehicle)
        if stop is None or stop.job.id != handover.job:
            raise ValueError(f"vehicle {handover.vehicle + 1} has handed over job {handover.job}, which was not its next stop")
        self._pending.remove(stop)
        self._pass(self._seen, stop, self.now)
        stop.job._picked_up = True
        if stop.place < self.quay_cranes:
            self._announced[stop.place] -= 1
            self._last_handover[stop.place] = self.now
        self._stale = self._stale or stop.ends != self.now

    def _next_stop(self, vehicle: int) -> Stop | None:
        return next((stop for stop in self._pending if stop.vehicle == vehicle), None)

    def _note(self, status: pb.MachineStatus) -> None:
        down, machine = (self._vehicles_down, status.vehicle) if status.HasField("vehicle") else (self._places_down, status.place)
        if status.down:
            down.add(machine)
        else:
            down.discard(machine)
        self._must_recall = bool(self._vehicles_down or self._places_down) and (self._must_recall or status.down)
        if status.HasField("vehicle"):
            return
        was_stopped = self._stops.pop(machine, "")
        if status.stop:
            self._stops[machine] = status.stop
        if not status.down:  # it is prepared at once after a repair, and begins a whole cycle after a stop
            begins = self.now if was_stopped else self.now - self.cycle(machine).prepare
            self._seen.ready[machine] = max(self._seen.ready[machine], begins)

    def _find_holdups(self) -> set[int]:
        """Marks the stops that are held up, as the vehicles' model does, and gives the vehicles that are.

        Such a stop holds up the later ones of its vehicle and its quay crane. A stack crane serves its others first.
        """
        vehicles, self._places_held = set(self._vehicles_down), set(self._places_down)
        for stop in self._pending:
            if stop.held:  # it could not be made any sooner
                stop.ordered = self.now
            stop.held = stop.vehicle in vehicles or stop.place in self._places_held
            if stop.held:
                vehicles.add(stop.vehicle)
                if stop.place < self.quay_cranes:
                    self._places_held.add(stop.place)
        self._pending.sort(key=lambda stop: stop.held)
        return vehicles

    def _take_back(self, id: int) -> Job:
        """Cancels a job's stops."""
        stops = [stop for stop in self._pending if stop.job.id == id]
        if stops and (first := stops[0]) is self._next_stop(first.vehicle):  # the vehicle has set off, and finishes that drive
            arrives = self.arrives(self._seen.vehicles[first.vehicle], first.place, first.ordered)
            self._seen.vehicles[first.vehicle] = Vehicle(arrives, first.place)
        self._pending = [stop for stop in self._pending if stop not in stops]
        jobs = [stop.job for stop in stops] or [job for queue in self.queues for job in queue if job.id == id]
        if not jobs:
            raise ValueError(f"job {id} has been taken back, and is not in hand")
        return jobs[0]

    def _requeue(self, job: Job) -> None:
        self.queues[job.crane] = sorted({job, *self.queues[job.crane]}, key=lambda job: job.id)
