from quaytwin import HOUR, Component, Duration, Expression, Setup, Step, Time, serve, setting
from quaytwin import messages as pb


class Repair:
    unit: int = setting("the number of the crane that stops", least=1, most=1, role="outage_crane")
    at: Time = setting("the time at which it stops", role="outage_from")
    takes: Duration = setting("the time for which it is down", role="outage_duration")


class Gantry(Component):
    """One crane, which works whichever moored ship the policy gives it."""

    reads = (pb.Announced, pb.BerthTerms, pb.Moored, pb.CraneOrder)
    writes = (pb.Cranes, pb.CraneTerms, pb.CraneStatus, pb.Progress, pb.Handled)

    speed: Expression = setting("the containers handled in an hour, over ship", least=1, role="crane_rate")
    repairs: list[Repair] = setting("planned stops", [])

    def start(self, setup: Setup) -> None:
        self.rate: dict[str, float] = {}
        self.left: dict[str, float] = {}
        self.moored: set[str] = set()
        self.ordered = self.working = ""  # a call's id, or none
        self.down = False
        self.since: int | None = None

    def step(self, step: Step) -> None:
        if self.since is None:
            step.send(pb.Cranes(names=["1"]))
        elif self.working:
            self.left[self.working] -= self.rate[self.working] * (step.now - self.since) / HOUR
        self.since = step.now

        for message in step.inbox:
            match message:
                case pb.Announced(call=call):
                    self.rate[call.id], self.left[call.id] = self.speed.of(call), call.load
                case pb.BerthTerms(call=ship):
                    step.send(pb.CraneTerms(call=ship, min_cranes=1, max_cranes=1, rates=[pb.Rates(per_hour=[self.rate[ship]])]))
                case pb.Moored(call=ship):
                    self.moored.add(ship)
                case pb.CraneOrder(shares=shares):
                    self.ordered = next((share.call for share in shares if share.cranes), "")

        for ship in sorted(self.moored):
            if self.left[ship] < 1e-6:
                self.moored.remove(ship)
                step.send(pb.Handled(call=ship))
        self.break_down(step)
        self.work(step, self.ordered if self.ordered in self.moored and not self.down else "")

    def break_down(self, step: Step) -> None:
        if self.down != any(repair.at <= step.now < repair.at + repair.takes for repair in self.repairs):
            self.down = not self.down
            step.send(pb.CraneStatus(crane="1", down=self.down))
        for repair in self.repairs:
            for change in (repair.at, repair.at + repair.takes):
                if change > step.now:
                    step.wake_at(change)

    def work(self, step: Step, ship: str) -> None:
        if ship != self.working:
            if self.working in self.moored:
                step.send(pb.Progress(call=self.working, remaining=self.left[self.working]))
            if ship:
                step.send(pb.Progress(call=ship, remaining=self.left[ship], per_hour=self.rate[ship], working=["1"]))
        self.working = ship
        if ship:
            step.wake_at(step.now + round(self.left[ship] / self.rate[ship] * HOUR))
            step.keep_running()


if __name__ == "__main__":
    serve(Gantry())
