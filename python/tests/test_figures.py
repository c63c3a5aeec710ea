import unittest

from quaytwin import Chart, Component, Figure
from quaytwin import messages as pb
from quaytwin._respond import Responder


def describe(component: Component) -> pb.Spec:
    return Responder(component).respond(pb.Request(describe=pb.Describe())).spec


class Declarations(unittest.TestCase):
    def test_figures_and_charts_are_in_the_spec(self) -> None:
        class Gate(Component):
            figures = [Figure("queue_p95", "Queue", "min", kind="lane", field="wait", method="percentile", percentile=95)]
            charts = [Chart("Queues", kind="lane", fields=("trucks",), total=True)]

        spec = describe(Gate())
        self.assertEqual(list(spec.figures), [
            pb.Figure(key="queue_p95", label="Queue", unit="min", kind="lane", field="wait", method="percentile", percentile=95)])
        self.assertEqual(list(spec.charts), [pb.Chart(title="Queues", kind="lane", fields=["trucks"], total=True)])

    def test_an_older_plugin_may_have_an_attribute_of_that_name(self) -> None:
        spec = describe(type("Old", (Component,), {"figures": 3, "charts": ["north.png"]})())
        self.assertEqual((spec.name, len(spec.figures), len(spec.charts)), ("old", 0, 0))

    def test_one_field_is_not_taken_for_a_list_of_letters(self) -> None:
        with self.assertRaisesRegex(TypeError, "must be a list"):
            Chart("Power", kind="energy", fields="kw")
