"""A pinned ship, as a quay policy sees it."""

import unittest

from quaytwin import messages as pb
from quaytwin._view import View


def arrived(planned: pb.PlannedStay, window: int | None = None) -> View:
    """A quay of 500 m, at which a ship of 100 m has come before its terms."""
    view = View()
    view.take_all([
        pb.Quay(berths=[pb.Berth(name="quay", length_m=500, continuous=True)]),
        pb.Announced(call=pb.Call(id="a", length_m=100, planned=planned)),
        pb.Arrived(call="a"),
        pb.BerthTerms(call="a", options=[pb.BerthOption(berth="quay")], window=window),
    ])
    return view


class Pins(unittest.TestCase):
    def test_a_ship_has_room_only_at_its_pinned_position(self) -> None:
        view = arrived(pb.PlannedStay(position_m=230, berth_pinned=True))
        ship = view.waiting[0]
        self.assertEqual(view.room(ship, "quay", 0), 230)
        self.assertEqual([view.takes_at(ship, "quay", at) for at in (0, 230)], [False, True])

    def test_a_ship_with_a_pinned_time_waits_only_once_it_is_ready(self) -> None:
        view = arrived(pb.PlannedStay(berthing=9, time_pinned=True), window=9)
        self.assertEqual(view.waiting, [])
        view.take_all([pb.Ready(call="a")])
        self.assertEqual(len(view.waiting), 1)

    def test_no_ready_is_awaited_from_a_berth_model_that_ignores_the_pin(self) -> None:
        self.assertEqual(len(arrived(pb.PlannedStay(berthing=9, time_pinned=True)).waiting), 1)
