"""The yard and the values here are those of the tests in sdk/yard."""

import unittest

from quaytwin import HOUR, Step
from quaytwin import messages as pb
from quaytwin.yard import YardPolicy

START, FROM_LAND, TO_LAND, REHANDLE, SET_ASIDE, PUT_BACK = 0, 2, 4, 5, 6, 7

# Piles 0 to 5 are three bays of two rows, and piles 6 and 7 are for reefers.
PLAN = pb.YardPlan(blocks=[pb.YardBlock(name="A", bays=3, rows=2, tiers=2),
                           pb.YardBlock(name="R", bays=1, rows=2, tiers=2, area=1)],
                   zones=[pb.YardZone(bays=3), pb.YardZone(block=1, bays=1)])


def policy(choose):
    """A function that steps a policy with a time and its mail, and gives the piles that it orders."""
    component = type("Test", (YardPolicy,), {"choose": staticmethod(choose)})()

    def step(now, *mail):
        component.step(taken := Step(now, mail))
        return [pb.SlotOrder.FromString(sent.body).pile for sent in taken.output.messages]

    return step


def standing(number, pile, **facts):
    return pb.YardMove(container=number, kind=START, pile=pile, details=pb.Container(id=number, **facts))


def wanted(number, **facts):
    return pb.SlotWanted(container=pb.Container(id=number, **facts))


class Yard(unittest.TestCase):
    def test_candidates_keep_to_size_area_and_height(self):
        seen = []

        def choose(yard, request):
            seen.append([pile.number for zone in yard.zones for pile in yard.candidates(request, zone)])
            self.assertEqual(sorted(seen[-1]), [pile.number for pile in yard.piles if yard.fits(request, pile)])
            self.assertEqual(len(seen[-1]), sum(yard.count_candidates(request, zone) for zone in yard.zones))
            return yard.piles[0] if request.container.id == 4 else None

        piles = policy(choose)(0, PLAN, standing(1, 0, forty=True), standing(2, 3), wanted(3), wanted(4, forty=True),
                               wanted(5, forty=True), wanted(6, area=1), pb.RehandleWanted(container=2, in_way_of=1))
        self.assertEqual(seen, [[1, 4, 5, 3], [0], [], [6, 7], [1, 4, 5]])
        self.assertEqual(piles, [-1, 0, -1, -1, -1])

    def test_the_view_follows_a_container_from_its_request_to_its_exit(self):
        seen = []

        def choose(yard, request):
            zone = yard.zones[0]
            seen.append(([[c.id for c in yard.piles[i].containers] for i in (0, 4)], yard.piles[0].height, zone.work,
                         zone.taken_teu, zone.crane_bay, [(c.id, left - c.arrived) for c, left in yard.left], len(yard.changed)))
            return {2: yard.piles[4 if request.in_way_of else 0]}.get(request.container.id)

        step = policy(choose)
        step(HOUR, PLAN, standing(1, 0, since=1), wanted(2), wanted(9))
        step(2 * HOUR, pb.YardMove(container=2, kind=FROM_LAND), pb.TruckInside(takes=1), wanted(9))
        step(3 * HOUR, pb.YardMove(container=2, kind=SET_ASIDE), wanted(9))
        step(3 * HOUR, pb.YardMove(container=2, kind=PUT_BACK), pb.RehandleWanted(container=2, in_way_of=1))
        step(4 * HOUR, pb.YardMove(container=2, kind=REHANDLE, pile=4), wanted(9))
        step(5 * HOUR, pb.YardMove(container=1, kind=TO_LAND), wanted(9))
        self.assertEqual(seen, [
            ([[1], []], 1, 0, 1, 0, [], 8), ([[1, 2], []], 1, 1, 2, 0, [], 1), ([[1, 2], []], 2, 1, 2, 0, [], 1),
            ([[1, 2], []], 1, 2, 2, 0, [], 1), ([[1, 2], []], 2, 1, 2, 0, [], 1), ([[1], [2]], 1, 1, 2, 2, [], 2),
            ([[], [2]], 0, 0, 1, 0, [(1, 5 * HOUR - 1)], 1),
        ])

    def test_the_view_knows_ships_and_bookings(self):
        seen = []

        def choose(yard, request):
            c = yard.piles[0].containers[0]
            seen.append((c.to_ship, c.ship_eta, c.ship_berthed, c.booked, c.called,
                         c.same_ship_in(yard.zones[0]), len(yard.changed)))

        step = policy(choose)
        step(0, PLAN, standing(1, 0, to_ship="a"), standing(2, 1, to_ship="a"), wanted(9))
        step(1, pb.Announced(call=pb.Call(id="a", eta=7)), pb.PickupBooked(container=1, time=8), wanted(9))
        step(6, pb.Berthed(call="a"), pb.PickupBooked(container=1),
             pb.LiftsGiven(lifts=[pb.Lift(container=1, loading=True)]), wanted(9))
        step(9, pb.Rolled(container=1, to_ship="b"), wanted(9))
        self.assertEqual(seen, [("a", None, None, None, False, 2, 8), ("a", 7, None, 8, False, 2, 2),
                                ("a", 7, 6, None, True, 2, 2), ("b", None, None, None, False, 1, 1)])

    def test_an_impossible_answer_is_refused(self):
        opening = [PLAN, standing(1, 0), standing(2, 0), standing(3, 1)]
        self.assertRaisesRegex(TypeError, "one of the yard's piles", policy(lambda yard, _: 1), 0, *opening, wanted(4))
        self.assertRaisesRegex(ValueError, "does not fit on pile 0", policy(lambda yard, _: yard.piles[0]),
                               0, *opening, wanted(4))
        self.assertRaisesRegex(ValueError, "another pile of its zone", policy(lambda yard, _: yard.piles[1]), 0, *opening,
                               pb.RehandleWanted(container=3, in_way_of=1))
