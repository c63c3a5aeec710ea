// Package craneplan allocates the cranes of one rail to ships whose positions and time windows are
// given: chapter 3 and appendix B of Karsemakers (2008).
//
// Time is cut into periods, and in each a crane works one ship or none. Search finds a plan, Prove
// shows a small one to be the best, Cut solves a long problem piece by piece, and Verify checks a
// plan from any source. SearchContinuous solves the form in which a ship keeps its cranes from start
// to finish. NewModel and NewContinuousModel state the same problems for a MILP solver.
//
// # Method
//
//   - Discrete time. Simulated annealing changes a few cranes' work at each step, and makes up the
//     work that a ship lost by it. --effort counts the steps: 2,000 for each ship and crane by
//     default, up to a million. Positions need no search, since cranes that move only when they must
//     travel least and keep their order.
//   - Bound. For tardiness, the least at which there are crane-periods enough between any arrival and
//     any deadline. For five terms, each ship with the rail to itself, which is weak. A branch and
//     bound then proves plans of a few ships.
//   - Continuous time. A branch and bound gives each ship a run of neighbouring cranes, and orders the
//     ships that are in each other's way. --effort counts its nodes.
//
// # Cutting
//
// With cut, a cycle is turned so that the fewest windows cross its end, and is cut where no window is
// divided if possible. Each piece is solved for up to twice its length, and hands on the work left and
// each crane's position and ship. A cycle is solved again, up to three times, for the work that runs
// over its end. The pieces are solved natively; --solver then goes on with the whole.
//
// This benchmark compares the search with CBC from cold, and both with themselves in pieces, on
// generated cycles of the thesis's size: 7 ships, 6 cranes and 15 periods.
//
//	go test ./internal/planner/craneplan -run '^$' -bench ThesisSize -v -instances 5 -nodes 300
//
// # How we read the thesis
//
//   - (3.19), (B.23): The sign of lateness is reversed. It is departure minus due time, as in (3.1).
//   - (B.24): Lateness is relative to the window, as in (3.1), and not to the actual stay.
//   - (3.2) to (3.4), (3.10), (B.22): Each ship's time counts from its own arrival round the cycle, in
//     place of the binaries for a stay that wraps.
//   - (3.25): Movement is in quay lengths, as section 3.6.4 says. Without a cycle, the cranes are idle
//     before and after the plan and start anywhere.
//   - (3.14), (3.23): These steer a divided ship by the work that an earlier planning step gave it in
//     each period, which is no input here. The ship keeps its own due time and weight instead.
//   - (3.21): Under tardiness a piece minimises the sum of the ships' relative tardiness, and the five
//     terms break ties.
//   - (3.33): The last term is added, as in (3.34). The last piece is not drawn towards the first, but
//     that step counts in the objective.
//   - (B.1): A ship may have one crane. The example of section 3.5.1 needs it.
//   - (B.3) to (B.20): Positions are stated at starts alone, since a completion only frees cranes. In
//     a cycle, ships of neighbouring cycles are compared too. Ships that share quay are never worked
//     at once.
//   - (B.11): In continuous time a crane keeps the gap from its ship's ends. In discrete time it need
//     not (3.8).
//   - Table B.1: Continuous time is for equal cranes. Where they differ, all count as the slowest.
//   - Tables 3.2, 3.3: The quay's length and the gap are not given. We use 400 m and 25 m.
//   - Figure 3.5b: It gives vessel 2 one crane. The weights of Table 3.5 give it two, so that it
//     leaves early, as section 3.6.2 foresees.
package craneplan
