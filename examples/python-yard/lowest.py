from itertools import islice

from quaytwin import serve
from quaytwin.yard import Pile, Request, Yard, YardPolicy


class Lowest(YardPolicy):
    """The lowest pile that fits; for a container in the way, in the nearest bay that has room."""

    def choose(self, yard: Yard, request: Request) -> Pile | None:
        # Candidates come from the lowest up, and sorting keeps the order of equals.
        if own := request.container.pile:
            bay = own.bay
            piles = sorted(yard.candidates(request, own.zone), key=lambda pile: abs(pile.bay - bay))
        else:
            lowest = [pile for zone in yard.zones for pile in islice(yard.candidates(request, zone), 1)]
            piles = sorted(lowest, key=lambda pile: (pile.taken, pile.zone.work))
        return piles[0] if piles else None


if __name__ == "__main__":
    serve(Lowest())
