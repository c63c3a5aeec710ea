from quaytwin import HOUR, Chart, Component, Figure, Setup, Step, serve, setting
from quaytwin import messages as pb


class Energy(Component):
    """The power that working cranes and ships in port draw, and the CO2 that it causes."""

    reads = (pb.Arrived, pb.Progress, pb.Handled, pb.Departed)
    figures = (
        Figure("energy_kwh", "Energy", "kWh", "used by working cranes and by ships in port",
               kind="energy", field="kwh", method="sum", headline=True),
        Figure("peak_power_kw", "Peak power", "kW", "of cranes and ships together",
               kind="energy", field="kw", method="max", total=True),
        Figure("co2_kg", "CO2", "kg", "from the grid for the cranes, and from the ships' own engines",
               kind="energy", field="co2_kg", method="sum"),
    )
    charts = (Chart("Power drawn", "kW", kind="energy", fields=["kw"]),)

    crane_kw: float = setting("what a working crane draws", 300, least=0)
    ship_kw: float = setting("what a ship draws from arrival to departure", 1000, least=0)
    grid_kg_per_kwh: float = setting("the CO2 of the cranes' power", 0.4, least=0)
    ship_kg_per_kwh: float = setting("the CO2 of a ship's power", 0.7, least=0)

    def start(self, setup: Setup) -> None:
        self.cranes_on: dict[str, int] = {}  # for each ship in port
        self.kw = {"cranes": 0.0, "ships": 0.0}
        self.since = 0

    def step(self, step: Step) -> None:
        for message in step.inbox:
            match message:
                case pb.Arrived() | pb.Handled():
                    self.cranes_on[message.call] = 0
                case pb.Progress():
                    self.cranes_on[message.call] = len(message.working)
                case pb.Departed():
                    del self.cranes_on[message.call]

        # The power of the last step has been drawn until now.
        hours = (step.now - self.since) / HOUR
        kwh = {user: kw * hours for user, kw in self.kw.items()}
        self.kw = {"cranes": self.crane_kw * sum(self.cranes_on.values()), "ships": self.ship_kw * len(self.cranes_on)}
        self.since = step.now
        for user, kg_per_kwh in ("cranes", self.grid_kg_per_kwh), ("ships", self.ship_kg_per_kwh):
            step.sample("energy", user, kw=float(self.kw[user]), kwh=kwh[user], co2_kg=kwh[user] * kg_per_kwh)


if __name__ == "__main__":
    serve(Energy())
