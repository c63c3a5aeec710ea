import math

from quaytwin import serve
from quaytwin.hinterland import HinterlandPolicy, Network


def first_roads(network: Network, targets: list[int], truck_type: int | None = None) -> dict[int, int]:
    """For each other node, the first road on the quickest way to the nearest of the targets."""
    steps, first = dict.fromkeys(targets, 0.0), {}
    for _ in network.nodes:
        for i, road in enumerate(network.roads):
            via = steps.get(road.destination, math.inf) + road.steps.usual
            if truck_type in (None, road.truck_type) and via < steps.get(road.origin, math.inf):
                steps[road.origin], first[road.origin] = via, i
    return first


class Shuttle(HinterlandPolicy):
    """Containers go by the quickest road, and spare trucks to the nearest node where some are left."""

    def decide(self, network: Network) -> None:
        wanted = [[0.0] * len(network.nodes) for _ in network.truck_types]
        for i, outlet in enumerate(network.outlets):
            network.serve(i, network.backlog(i))
            if not outlet.supply:
                for node, road in first_roads(network, [outlet.node]).items():
                    containers = network.containers(node, outlet.commodity)
                    network.send(road, outlet.commodity, containers)
                    wanted[network.roads[road].truck_type][node] += containers
        for truck_type, at_nodes in enumerate(wanted):
            spare = [network.trucks(node, truck_type) - trucks for node, trucks in enumerate(at_nodes)]
            short = [node for node, trucks in enumerate(spare) if trucks < 0]
            for node, road in first_roads(network, short, truck_type).items():
                network.send_empty(road, spare[node])
        network.explain("by the quickest road")


if __name__ == "__main__":
    serve(Shuttle())
