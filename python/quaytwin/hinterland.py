"""A policy that routes containers and trucks inland, and has the state of the network kept for it.

The network moves in steps of a fixed length. In each a policy says what it would like to move, and that is cut
down to what the trucks, cranes, roads and storage allow. Nodes, roads, links, outlets, commodities and truck
types are indices into the lists of the Network.
"""

import math
from collections.abc import Sized
from dataclasses import dataclass

from . import messages as pb
from ._component import Component, Step
from ._flows import at, feasible

__all__ = ["Convoy", "HinterlandPolicy", "Network", "at"]

# How far below 0, or below a whole number, arithmetic alone may leave an amount.
_ROUNDING = 1e-9


@dataclass(frozen=True)
class Convoy:
    """The trucks on a road that arrive together."""

    road: int
    arrives: int
    """The step in which it is expected."""
    trucks: float
    loaded: list[float]
    """Those with a container, by commodity."""


class Network:
    """The map, which may not be changed, and its state at the start of a step.

    It takes the orders for that step, which do not show in that state. Their amounts add up, and are rounded
    down where the network is whole.
    """

    def __init__(self, network: pb.Network, state: pb.NetworkState, now: int) -> None:
        self.nodes, self.roads, self.links, self.outlets = network.nodes, network.roads, network.links, network.outlets
        self.commodities, self.truck_types, self.whole = network.commodities, network.truck_types, network.whole
        self.step = network.step
        """The length of a step."""
        self.now = now
        self.step_number = state.step
        """The number of steps before this one."""
        self.convoys = [Convoy(c.road, c.arrives, c.empty + sum(c.loaded), list(c.loaded)) for c in state.convoys]
        """The trucks on the roads, with those that arrive in this step."""
        self.demand_ahead = list(state.ahead)
        """The later demand that is known, each with its step, outlet and containers."""
        self._network, self._state, width = network, state, len(network.commodities)
        self._wish = pb.FlowOrder(
            empty=[0.0] * len(self.roads), loaded=[0.0] * (len(self.roads) * width),
            linked=[0.0] * (len(self.links) * width), served=[0.0] * len(self.outlets),
        )

    def stock(self, node: int, commodity: int) -> float:
        """The containers that are stored at a node."""
        return self._state.stock[self._entry("node", node, self.nodes, commodity)]

    def containers(self, node: int, commodity: int) -> float:
        """All that could leave a node in this step: its stock, what arrives by truck, and what waits at its outlet."""
        arriving = sum(convoy.loaded[commodity] for convoy in self._arriving(node) if convoy.loaded)
        outlets = (i for i, o in enumerate(self.outlets) if o.supply and (o.node, o.commodity) == (node, commodity))
        return self.stock(node, commodity) + arriving + sum(self.backlog(outlet) for outlet in outlets)

    def trucks(self, node: int, truck_type: int) -> float:
        """Those that are parked at a node or arrive there in this step, loaded or not."""
        first = _index("node", node, self.nodes) * len(self.truck_types)
        parked = self._state.parked[first + _index("truck type", truck_type, self.truck_types)]
        return parked + sum(convoy.trucks for convoy in self._arriving(node) if self.roads[convoy.road].truck_type == truck_type)

    def backlog(self, outlet: int) -> float:
        """The containers that wait to be collected at an outlet that supplies them, or are due at one that needs them."""
        return self._state.backlog[_index("outlet", outlet, self.outlets)]

    def send(self, road: int, commodity: int, containers: float) -> None:
        """Asks for containers to set off, each on a truck of the road's type. What arrives and is not sent on is unloaded."""
        self._wish.loaded[self._entry("road", road, self.roads, commodity)] += self._amount(containers)

    def send_empty(self, road: int, trucks: float) -> None:
        """Asks for empty trucks to set off. Trucks that are sent nowhere park."""
        self._wish.empty[_index("road", road, self.roads)] += self._amount(trucks)

    def transfer(self, link: int, commodity: int, containers: float) -> None:
        """Asks for containers to be moved over a link, onto or off a barge, train or ship."""
        self._wish.linked[self._entry("link", link, self.links, commodity)] += self._amount(containers)

    def serve(self, outlet: int, containers: float) -> None:
        """Asks for containers of an outlet's backlog to be collected from it, or delivered to it."""
        self._wish.served[_index("outlet", outlet, self.outlets)] += self._amount(containers)

    def trim(self) -> None:
        """Cuts the orders so far down to what is possible, as is done in any case after each decision."""
        self._wish = feasible(self._network, self._state, self._wish)

    def sent(self, road: int) -> float:
        """The containers that are to set off on a road, by the orders so far."""
        return sum(self._wish.loaded[self._entry("road", road, self.roads, c)] for c in range(len(self.commodities)))

    def explain(self, reason: str) -> None:
        """Gives the reason for this step's orders, which goes to the decision log."""
        self._wish.reason = reason

    def _arriving(self, node: int) -> list[Convoy]:
        return [c for c in self.convoys if c.arrives == self.step_number and self.roads[c.road].destination == node]

    def _entry(self, kind: str, index: int, among: Sized, commodity: int) -> int:
        return _index(kind, index, among) * len(self.commodities) + _index("commodity", commodity, self.commodities)

    def _amount(self, amount: float) -> float:
        if not -_ROUNDING <= amount < math.inf:
            raise ValueError(f"the amount is {amount}; it must be a finite number, 0 or more")
        return math.floor(amount + _ROUNDING) if self.whole else max(0.0, amount)


def _index(kind: str, index: int, among: Sized) -> int:
    if not 0 <= index < len(among):
        raise IndexError(f"there is no {kind} {index}; the network has {len(among)}, counted from 0")
    return index


class HinterlandPolicy(Component):
    """Decides which containers and trucks move inland, and by which way."""

    policy = True
    reads = (pb.Network, pb.NetworkState)
    writes = (pb.FlowOrder,)

    def decide(self, network: Network) -> None:
        """Is called at the start of each step of the network."""
        raise NotImplementedError(f"{type(self).__name__} needs a method decide(self, network)")

    def step(self, step: Step) -> None:
        for message in step.inbox:
            if isinstance(message, pb.Network):
                self._map = message
            elif isinstance(message, pb.NetworkState):
                network = Network(self._map, message, step.now)
                self.decide(network)
                network.trim()
                step.send(network._wish)
