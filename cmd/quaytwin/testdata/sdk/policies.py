"""Gives the SDK's less usual orders, as policies.go does, and wishes for flows at random."""

import sys

from quaytwin import QuayPolicy, Setup, Terminal, hinterland, serve, transport


class ByHold(QuayPolicy):
    def decide(self, terminal: Terminal) -> None:
        berth = terminal.berths[0]
        for ship in terminal.waiting:
            if (position := terminal.room(ship, berth.name, berth.length_m / 2)) is not None:
                terminal.berth_at(ship, berth.name, position)
        for crane in terminal.crane_states:
            for ship in terminal.working:
                for hold in range(len(ship.hold_states)):
                    if terminal.can_work(crane.name, ship, hold):
                        terminal.send_to_hold(crane.name, ship, hold)


class InPairs(transport.TransportPolicy):
    def decide(self, terminal: transport.Terminal) -> None:
        for job in terminal.next_jobs():
            jobs = [other for other in terminal.jobs(job.crane)[:2] if other.loading == job.loading]
            arrivals = terminal.candidates(job)
            terminal.carry_together(jobs, min(arrivals, key=lambda vehicle: arrivals[vehicle]))


class AtRandom(hinterland.HinterlandPolicy):
    def start(self, setup: Setup) -> None:
        self.random = setup.random("wishes")

    def amount(self) -> float:
        return self.random.choice([0, 0, self.random.uniform(0, 30)])

    def decide(self, network: hinterland.Network) -> None:
        for commodity in range(len(network.commodities)):
            for road in range(len(network.roads)):
                network.send(road, commodity, self.amount())
                network.send_empty(road, self.amount() / 20)
            for link in range(len(network.links)):
                network.transfer(link, commodity, self.amount())
        for outlet in range(len(network.outlets)):
            network.serve(outlet, self.amount())


serve({"by-hold": ByHold, "in-pairs": InPairs, "at-random": AtRandom}[sys.argv[1]]())
