"""Cutting a wish down to an order that the network can follow. It follows Repair in internal/level/hinterland."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from . import messages as pb

# An excess that rounding alone can explain.
ROUNDING = 1e-10
# So many rounds of cutting are tried before all handling stops, which is always possible.
MOST_ROUNDS = 100

Fleet = tuple[int, int]  # a node and a truck type


def at(value: pb.Varying, step: int) -> float:
    """The value in a step of something that varies, such as a road's steps or a link's rate."""
    for spell in reversed(value.spells):
        since = step - spell.start
        if since >= 0 and (since % spell.every if spell.every > 0 else since) < spell.end - spell.start:
            return spell.value
    return value.usual


@dataclass
class Flow:
    """An amount that is in several lists, each with a limit of its own."""

    amount: float


def total(flows: Iterable[Flow]) -> float:
    return sum(flow.amount for flow in flows)


def feasible(network: pb.Network, state: pb.NetworkState, wish: pb.FlowOrder) -> pb.FlowOrder:
    """Trucks that can be neither unloaded nor parked wait where they are. Whole numbers stay whole."""
    # Where cranes are short, loading may need the trucks that unloading frees, and unloading the
    # room that loading frees. Either one alone could jam for good, so the best of three is taken.
    best = None
    for loading_share in (0.5, 1.0, 0.0):
        repair = Repair(network, state, wish)
        repair.settle()
        short = repair.limit_moves(loading_share)
        repair.settle()
        if best is None or repair.handled() > best.handled() + ROUNDING:
            best = repair
        if not short:
            break
    assert best is not None
    return best.order(wish.reason)


class Repair:
    def __init__(self, network: pb.Network, state: pb.NetworkState, wish: pb.FlowOrder) -> None:
        self._network, self._state, self._cut = network, state, False
        self._width = width = len(network.commodities)

        def rows(amounts: Iterable[float]) -> list[list[Flow]]:
            flows = [Flow(amount) for amount in amounts]
            return [flows[i:i + width] for i in range(0, len(flows), width or 1)]

        self._empty, self._loaded, self._linked = [Flow(trucks) for trucks in wish.empty], rows(wish.loaded), rows(wish.linked)
        self._served = [Flow(min(pair)) for pair in zip(wish.served, state.backlog)]
        fleets = [(node, kind) for node in range(len(network.nodes)) for kind in range(len(network.truck_types))]
        self._idle = dict(zip(fleets, state.parked))
        self._arriving = {fleet: [0.0] * width for fleet in fleets}
        for convoy in state.convoys:
            if convoy.arrives == state.step:
                road = network.roads[convoy.road]
                self._idle[road.destination, road.truck_type] += convoy.empty
                for commodity, trucks in enumerate(convoy.loaded):
                    self._arriving[road.destination, road.truck_type][commodity] += trucks
        self._load: dict[Fleet, list[Flow]] = {}
        self._unload: dict[Fleet, list[Flow]] = {}
        # The flows into and out of the stock, by node and commodity.
        self._into: dict[tuple[int, int], list[Flow]] = defaultdict(list)
        self._out_of: dict[tuple[int, int], list[Flow]] = defaultdict(list)
        self._limit_roads()
        self._connect_links_and_outlets()

    def _limit_roads(self) -> None:
        """Also works out what the trucks that set off need loaded and unloaded."""
        leaving = {fleet: [0.0] * self._width for fleet in self._idle}
        for road, empty, loaded in zip(self._network.roads, self._empty, self._loaded):
            self._limit(at(road.capacity, self._state.step), [empty, *loaded])
            for commodity, flow in enumerate(loaded):
                leaving[road.origin, road.truck_type][commodity] += flow.amount
        for fleet, arriving in self._arriving.items():
            self._load[fleet] = [Flow(max(0.0, goes - comes)) for goes, comes in zip(leaving[fleet], arriving)]
            self._unload[fleet] = [Flow(max(0.0, comes - goes)) for goes, comes in zip(leaving[fleet], arriving)]
            for commodity in range(self._width):
                self._into[fleet[0], commodity].append(self._unload[fleet][commodity])
                self._out_of[fleet[0], commodity].append(self._load[fleet][commodity])

    def _connect_links_and_outlets(self) -> None:
        for link, flows in zip(self._network.links, self._linked):
            self._limit(at(link.rate, self._state.step), flows)
            for commodity, flow in enumerate(flows):
                self._out_of[link.origin, commodity].append(flow)
                self._into[link.destination, commodity].append(flow)
        for outlet, flow in zip(self._network.outlets, self._served):
            (self._into if outlet.supply else self._out_of)[outlet.node, outlet.commodity].append(flow)

    def _limit(self, most: float, flows: list[Flow]) -> None:
        """Cuts flows, the first ones first, until they add up to at most the given amount."""
        if self._network.whole and math.isfinite(most):
            most = math.floor(most)
        excess = total(flows) - max(0.0, most)
        for flow in flows:
            if excess > ROUNDING and (less := min(excess, flow.amount)) > 0:
                flow.amount, excess, self._cut = flow.amount - less, excess - less, True

    def _handling(self) -> list[Flow]:
        return [flow for flows in [*self._load.values(), *self._unload.values()] for flow in flows]

    def handled(self) -> float:
        return total(self._handling())

    def limit_moves(self, loading_share: float) -> bool:
        """Gives loading a share of each node's crane moves, and what unloading leaves. Says whether any node had too few."""
        self._cut, kinds = False, range(len(self._network.truck_types))
        for i, node in enumerate(self._network.nodes):
            load, unload = ([flow for kind in kinds for flow in flows[i, kind]] for flows in (self._load, self._unload))
            if total(load) + total(unload) > (moves := at(node.moves, self._state.step)):
                self._limit(max(loading_share * moves, moves - total(unload)), load)
                self._limit(moves - total(load), unload)
        return self._cut

    def settle(self) -> None:
        """Cuts until the trucks, the stocks and the storage all suffice. Mending one limit may break another."""
        for _ in range(MOST_ROUNDS + 1):
            self._cut = False
            for fleet, idle in self._idle.items():
                self._limit(idle + total(self._unload[fleet]), self._load[fleet])
            for node in range(len(self._network.nodes)):
                self._limit_stock(node)
            if not self._cut:
                return
        for flow in [*self._handling(), *self._served, *(flow for flows in self._linked for flow in flows)]:
            flow.amount = 0.0

    def _limit_stock(self, node: int) -> None:
        stocks = self._state.stock[node * self._width:(node + 1) * self._width]
        # Where the limit has dropped below the stock, nothing need leave at once, but no more may come.
        excess, after = -max(at(self._network.nodes[node].storage, self._state.step), sum(stocks)), []
        for commodity, stock in enumerate(stocks):
            stock += total(self._into[node, commodity])
            self._limit(stock, self._out_of[node, commodity])
            after.append(stock - total(self._out_of[node, commodity]))
            excess += after[-1]
        for commodity, stays in enumerate(after):  # only what would stay is turned away
            if excess > ROUNDING:
                coming = total(self._into[node, commodity])
                less = min(excess, stays, coming)
                self._limit(coming - less, self._into[node, commodity])
                excess -= less

    def order(self, reason: str) -> pb.FlowOrder:
        """Fits the departures to the trucks that there are after loading and unloading. The rest park or wait."""
        roads = self._network.roads
        for wait, here in enumerate(roads):
            if here.origin != here.destination:
                continue
            fleet = here.origin, here.truck_type
            leaving = [i for i, road in enumerate(roads) if (road.origin, road.truck_type) == fleet and i != wait]
            idle = self._idle[fleet]
            for c, (arriving, load, unload) in enumerate(zip(self._arriving[fleet], self._load[fleet], self._unload[fleet])):
                idle += unload.amount - load.amount
                loaded = arriving - unload.amount + load.amount
                self._loaded[wait][c].amount = self._depart(loaded, [self._loaded[i][c] for i in leaving])
            staying = self._depart(idle, [self._empty[i] for i in leaving])
            self._empty[wait].amount = max(0.0, staying - self._network.nodes[here.origin].parking[here.truck_type])
        return pb.FlowOrder(
            empty=[flow.amount for flow in self._empty], loaded=[flow.amount for flows in self._loaded for flow in flows],
            linked=[flow.amount for flows in self._linked for flow in flows], served=[flow.amount for flow in self._served],
            reason=reason,
        )

    def _depart(self, trucks: float, flows: list[Flow]) -> float:
        """Limits flows to the trucks at hand, and gives those that stay."""
        self._limit(trucks, flows)
        return max(0.0, trucks - total(flows))
