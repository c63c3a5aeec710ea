// Package policy makes every decision. A policy knows only what its mail has told it.
//
// # A re-plan of rolling
//
//  1. Time windows. The thesis takes these from another work. Here the ships alongside come first, and
//     then the others in order of due time; one with none is due as soon as it could be done. Each
//     takes the earliest start at which positions can be found, and stays as long as its work takes
//     with the cranes left. A ship past its ETA is taken to need as long again.
//  2. Positions. Ships alongside stay where they are. For the others, each metre from preferred_m
//     costs their length. A ship without one is drawn weakly to the start of the quay. While a crane
//     is down, each instead takes the nearest place that the others can reach.
//  3. Cranes. The search starts from the last plan, and lowers the ships' hours in port and their
//     lateness. A crane that leaves its last ship, travels or stands idle between working ones costs a
//     little. Cranes that the first period leaves idle then join a ship that they can reach.
//
// # The methods of Cahyono et al.
//
// Where we depart from the paper, or fill it in:
//
//   - The predictor also knows rates by berth and crane count, crane limits, mooring times and
//     closures. As in the paper, it does not know that cranes take time to move.
//   - Cranes go only to ships that are there, and are split anew when one arrives. In equations (7)
//     and (9) they would wait for it.
//   - A plan is costed until all of its ships have left. With a horizon of 1 the crane split is still
//     searched, so that is not fcfs-dbqa, as it is in the paper's Table IV.
//   - The paper cites its GA and HPSO and does not specify them. Ours start from first come, first
//     served and from least work first, and their defaults are the best of a sweep on study-light, at
//     about the planner's time for a decision.
package policy
