"""A policy that stacks containers, and only has to name a pile for each.

A pile is the containers on one row of one bay, and a zone is the piles that one yard crane serves. Piles, zones, bays
and rows count from 0. A bay is 20 feet long: a 40 foot container lies in an even bay and covers the next one too.
"""

from collections.abc import Callable, Iterator, Sequence
from functools import cached_property

from . import messages as pb
from ._component import Component, Step
from ._piles import READS, Container, Pile, Piles, Request, Zone

__all__ = ["Container", "Pile", "Request", "Yard", "YardPolicy", "Zone"]


class Yard:
    """What a policy knows. A place that it has given shows here at once. Nothing in it may be changed."""

    def __init__(self) -> None:
        self._view = Piles()

    @property
    def now(self) -> int:
        return self._view.now

    @property
    def zones(self) -> Sequence[Zone]:
        return self._view.zones

    @property
    def piles(self) -> Sequence[Pile]:
        return self._view.piles

    @property
    def changed(self) -> Sequence[Pile]:
        """The piles on which anything has changed since the last decision, and at the first all. It serves an index."""
        return list(self._view.changed)

    @property
    def left(self) -> Sequence[tuple[Container, int]]:
        """The containers that have left since the last decision, up to 4,096, and when each did."""
        return self._view.left

    def fits(self, request: Request, pile: Pile) -> bool:
        """Whether a pile can be the answer: it is in the container's area, has room, and has no container of the other size.

        For a container in the way it is another pile of the same zone.
        """
        return _is_for(pile.zone, request) and pile._takes(request.container.forty) and pile is not request.container.pile

    def candidates(self, request: Request, zone: Zone) -> Iterator[Pile]:
        """The piles of a zone that fit. Those with the fewest places taken come first, and among equals the lowest number."""
        if _is_for(zone, request):
            for taken in range(zone.block.tiers):
                for number in sorted(zone._open.get((request.container.forty, taken), ())):
                    if (pile := self._view.piles[number]) is not request.container.pile:
                        yield pile

    def count_candidates(self, request: Request, zone: Zone) -> int:
        """Counts a zone's candidates without going through them."""
        if not _is_for(zone, request):
            return 0
        forty, own = request.container.forty, request.container.pile
        return sum(len(zone._open.get((forty, taken), ())) for taken in range(zone.block.tiers)) - bool(own and own._takes(forty))

    def _advance(self, step: Step, choose: Callable[["Yard", Request], Pile | None]) -> None:
        view = self._view
        view.now = step.now
        for request in [request for message in step.inbox if (request := view.take(message))]:
            pile = choose(self, request)
            view.changed, view.left = {}, []
            if pile is not None:
                self._check(request, pile)
                view.reserve(request.container, pile)
            step.send(pb.SlotOrder(container=request.container.id, pile=-1 if pile is None else pile.number))

    def _check(self, request: Request, pile: object) -> None:
        container = request.container
        if not isinstance(pile, Pile):
            raise TypeError(f"choose gave {pile!r}; it must give one of the yard's piles, or None")
        if pile.zone.block.area != container.area or not pile._takes(container.forty):
            raise ValueError(f"container {container.id} does not fit on pile {pile.number}, "
                             "which is full, or is for another size or area")
        if not self.fits(request, pile):
            raise ValueError(f"container {container.id} is in the way, "
                             f"and must go to another pile of its zone, not to pile {pile.number}")


def _is_for(zone: Zone, request: Request) -> bool:
    own = request.container.pile
    return zone.block.area == request.container.area and (own is None or own.zone is zone)


class YardPolicy(Component):
    """Decides where each container is stacked."""

    policy = True
    reads = READS
    writes = (pb.SlotOrder,)

    def choose(self, yard: Yard, request: Request) -> Pile | None:
        """Is called for each container that needs a place, and gives a pile that fits.

        With None, a container that is coming waits, and is asked for again when another has left. One that is in the
        way is set aside, and put back afterwards.
        """
        raise NotImplementedError(f"{type(self).__name__} needs a method choose(self, yard, request)")

    def step(self, step: Step) -> None:
        self._yard._advance(step, self.choose)

    @cached_property
    def _yard(self) -> Yard:
        """Made on first use, so that a subclass need not call our __init__ or start."""
        return Yard()
