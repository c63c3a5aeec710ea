"""The terminals and values here are those of the tests in sdk/quay, sdk/transport and sdk/hinterland."""

import unittest

from quaytwin import HOUR, MINUTE, SECOND as S, Berth, Crane, Hold, QuayPolicy, Step, Terms
from quaytwin import messages as pb
from quaytwin.hinterland import HinterlandPolicy
from quaytwin.transport import TransportPolicy, Vehicle


def policy(kind, decide):
    """A function that steps a policy with a time and its mail, and gives the messages that it sends."""
    component = type("Test", (kind,), {"decide": staticmethod(decide)})()

    def step(now, *mail):
        component.step(taken := Step(now, mail))
        return [getattr(pb, sent.topic.rpartition(".")[2]).FromString(sent.body) for sent in taken.output.messages]

    return step


class Quay(unittest.TestCase):
    OPENING = [
        pb.Quay(berths=[pb.Berth(name="quay", length_m=400, continuous=True, gap_m=10, closed=[pb.Period(start=9, end=11)])]),
        pb.Cranes(names=["1", "2", "3"], rail=pb.Rail(positions_m=[50, 200, 350], gap_m=20)),
        pb.Announced(call=pb.Call(id="a", load=100, length_m=200, holds=[40, 60])),
        pb.BerthTerms(call="a", options=[pb.BerthOption(berth="quay", mooring=HOUR, unmooring=MINUTE)]),
        pb.CraneTerms(call="a", min_cranes=1, max_cranes=2, rates=[pb.Rates(per_hour=[20, 36])]), pb.Arrived(call="a"),
        pb.Announced(call=pb.Call(id="b", load=50, length_m=100)),
        pb.BerthTerms(call="b", options=[pb.BerthOption(berth="quay")]), pb.Arrived(call="b"),
    ]

    def test_ships_are_placed_to_the_metre_and_given_cranes_by_name(self):
        def decide(terminal):
            a, b = terminal.waiting
            self.assertEqual((a.terms("quay"), b.ships_ahead), (Terms(HOUR, MINUTE, {1: 20, 2: 36}), 1))
            terminal.berth_at(a, "quay", 30)
            self.assertEqual((a.place, terminal.room(b, "quay", 0)), (("quay", 30), 240))
            self.assertEqual(terminal.berths, [Berth("quay", 400, True, 10, 0, 9, [a])])
            self.assertRaisesRegex(ValueError, 'no room for ship "b" at 235 m', terminal.berth_at, b, "quay", 235)
            terminal.assign_cranes(lambda ship: ["1", "2"])
            terminal.remark(b, "held back")

        self.assertEqual(policy(QuayPolicy, decide)(0, *self.OPENING), [
            pb.BerthOrder(call="a", berth="quay", position_m=30),
            pb.CraneOrder(shares=[pb.CraneShare(call="a", cranes=2, names=["1", "2"])]), pb.Remark(call="b", reason="held back"),
        ])

    def test_cranes_at_holds_and_broken_ones_limit_the_others_reach(self):
        terminals = []

        def decide(terminal):
            terminals.append(terminal)
            if terminal.now == 0:
                terminal.berth_at(a := terminal.waiting[0], "quay", 0)
                terminal.send_to_hold("1", a, 1)
                self.assertRaisesRegex(ValueError, "can get from 170 to 380 m", terminal.send_to_hold, "2", a, 0)
                terminal.recall_crane("1")
                terminal.send_to_hold("2", a, 1)

        step = policy(QuayPolicy, decide)
        self.assertEqual(step(0, *self.OPENING)[2:], [pb.HoldOrder(crane="1"), pb.HoldOrder(call="a", hold=1, crane="2")])
        step(HOUR, pb.CraneMoved(crane="2", from_m=200, to_m=150, arrives=HOUR),
             pb.Progress(call="a", remaining=100, per_hour=20, working=["2"], working_holds=[1], holds_remaining=[40, 60]))
        step(3 * HOUR, pb.CraneStatus(crane="3", down=True))
        a, = terminals[-1].working
        self.assertEqual(a.hold_states, [Hold(40, 50, None, False), Hold(20, 150, "2", True)])
        self.assertEqual(terminals[-1].crane_states, [
            Crane("1", False, None, 50, 0, 130), Crane("2", False, a, 150, 150, 150), Crane("3", True, None, 350, 350, 350),
        ])


class Transport(unittest.TestCase):
    OPENING = [
        pb.QuayCycles(cycle=pb.Cycle(prepare=60 * S, transfer=10 * S, finish=20 * S), ready=[0, 5 * S], lookahead=4),
        pb.Yard(cycle=pb.Cycle(prepare=30 * S, transfer=10 * S), ready=[0], capacity=2,
                vehicles=[pb.Vehicle(place=0), pb.Vehicle(place=2)], travel=[t * S for t in (0, 20, 50, 20, 0, 70, 50, 70, 0)]),
        pb.Job(id=0, crane=0), pb.Job(id=1, crane=0), pb.Job(id=2, crane=1, loading=True),
    ]

    def test_an_order_shows_in_the_times_ahead(self):
        def decide(terminal):
            (job, later), (load,) = terminal.jobs(0), terminal.jobs(1)
            self.assertEqual((job.prepared, terminal.candidates(job)), (60 * S, {0: 0, 1: 50 * S}))
            self.assertRaisesRegex(ValueError, "job 1 is not the next", terminal.carry, later, 0)
            self.assertRaisesRegex(ValueError, "vehicle -1 is not among", terminal.carry, job, -1)
            terminal.carry(job, 1)
            self.assertEqual(terminal.vehicle(1), Vehicle(130 * S, 2))
            self.assertEqual((terminal.crane(0).ready, load.prepared), (90 * S, 160 * S))

        self.assertEqual(len(policy(TransportPolicy, decide)(0, *self.OPENING)), 1)

    def test_a_job_that_was_passed_over_is_not_offered_again_but_can_be_ordered(self):
        def decide(terminal):
            passed = list(terminal.next_jobs())
            self.assertEqual(list(terminal.next_jobs()), [])
            terminal.carry_together(passed, 0)

        step = policy(TransportPolicy, decide)
        step(0, *self.OPENING, pb.MachineStatus(vehicle=1, down=True))
        order, = step(0, pb.Recalled())
        self.assertEqual([stop.job for stop in order.stops], [0, 2, 0, 2])
        order, = step(S, pb.Job(id=3, crane=1))
        self.assertEqual(sorted(stop.job for stop in order.stops), [1, 1, 3, 3])

    def test_a_breakdowns_jobs_are_taken_back_and_offered_again(self):
        def decide(terminal):
            for job in terminal.next_jobs():
                if not job.loading:
                    terminal.carry(job, min(terminal.candidates(job)))

        step = policy(TransportPolicy, decide)
        step(0, *self.OPENING)
        recall, = step(10 * S, pb.MachineStatus(vehicle=0, down=True))
        order, = step(10 * S, pb.Recalled(jobs=recall.jobs))
        self.assertEqual([(stop.job, stop.vehicle) for stop in order.stops], [(0, 1), (0, 1), (1, 1), (1, 1)])


class Hinterland(unittest.TestCase):
    def test_a_wish_is_cut_down_to_what_is_possible(self):
        plenty = pb.Varying(usual=99)
        network = pb.Network(
            commodities=["imports"], truck_types=["truck"], whole=True,
            outlets=[pb.Outlet(node=0, supply=True), pb.Outlet(node=1)],
            nodes=[pb.Node(storage=plenty, moves=pb.Varying(usual=moves), parking=[9]) for moves in (3, 9)],
            roads=[pb.Road(origin=a, destination=b, capacity=plenty) for a, b in [(0, 1), (1, 0), (0, 0), (1, 1)]],
        )
        state = pb.NetworkState(step=4, stock=[2, 0], parked=[4, 0], backlog=[6, 1], convoys=[
            pb.Convoy(road=1, arrives=4, empty=1, loaded=[1]), pb.Convoy(road=1, arrives=5, empty=7, loaded=[0]),
        ])

        def decide(network):
            self.assertEqual((network.stock(0, 0), network.containers(0, 0), network.trucks(0, 0)), (2, 9, 6))
            self.assertRaisesRegex(IndexError, "there is no road -1", network.send_empty, -1, 1)
            self.assertRaisesRegex(IndexError, "there is no node -1", network.trucks, -1, 0)
            self.assertRaisesRegex(IndexError, "there is no outlet -1", network.backlog, -1)
            self.assertRaisesRegex(ValueError, "the amount is -1", network.serve, 0, -1)
            network.serve(0, 6)
            network.serve(1, 1)
            network.send(0, 0, 9.5)
            network.trim()
            self.assertEqual(network.sent(0), 4)
            network.send_empty(0, 5)

        want = pb.FlowOrder(empty=[2, 0, 0, 0], loaded=[4, 0, 0, 0], served=[6, 0])
        self.assertEqual(policy(HinterlandPolicy, decide)(0, network, state), [want])
