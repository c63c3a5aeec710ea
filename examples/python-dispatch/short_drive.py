from quaytwin import SECOND, serve, setting
from quaytwin.transport import Job, Terminal, TransportPolicy


class ShortDrive(TransportPolicy):
    """Of the vehicles that are in time, the one with the shortest empty drive takes the job."""

    grace_s: float = setting("how late a vehicle may come and still count as in time", 0, least=0)

    def choose(self, terminal: Terminal, job: Job) -> tuple[int, str]:
        arrivals = terminal.candidates(job)
        in_time = [vehicle for vehicle, arrives in arrivals.items() if arrives - job.prepared <= self.grace_s * SECOND]
        if not in_time:
            return min(arrivals, key=lambda vehicle: arrivals[vehicle]), "the first to come, since none is in time"
        nearest = min(in_time, key=lambda vehicle: terminal.travel(terminal.vehicle(vehicle).place, job.pickup))
        return nearest, "the nearest that is in time"

    def decide(self, terminal: Terminal) -> None:
        for job in terminal.next_jobs():
            terminal.carry(job, *self.choose(terminal, job))


if __name__ == "__main__":
    serve(ShortDrive())
