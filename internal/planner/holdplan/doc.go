// Package holdplan plans where and when ships berth on a continuous quay, together with the crane
// and the time of each hold, after Idris and Zainuddin (2016).
//
// Time is counted in periods and places in metres. The paper's case is the one in which a hold,
// a quay section and the gap between two cranes are equally long.
//
// # Method
//
//  1. Annealing starts from the best rule, and changes the ships' order and positions and the holds'
//     cranes and order. --effort is its rounds: 100,000 by default, and fewer above 40 ships. The
//     limit is 300 ships. The plan command adds four more starts. Each packs the ships as rectangles of quay
//     and time, with a count of cranes, by ruin and recreate, then names the cranes and anneals at a low
//     temperature. The best of the five is annealed once more.
//  2. Branch and bound follows, up to 45 holds with a load, for 20 steps a round, or one in a plan of
//     over 16 ships. It goes forward in time and
//     tries every plan in which nothing could start sooner. If it ends, the plan is optimal,
//     and the same for every seed.
//  3. Otherwise the bound lets the cranes share their work perfectly and ignores the quay, so it is
//     low for a crowded one.
//
// --solver and --export use a time-indexed MILP, without the departures that would cost more than the
// native plan. It suits a handful of ships; one of more than some 20 million coefficients is not
// built, and the result says so.
//
// # How we read the paper
//
// Several of its constraints cannot be taken as printed, so we follow its list of assumptions.
//
//   - Lateness is signed. A crane's n is the cost of each period that it works. A hold takes one
//     section, and one of length 0 needs no crane. Cranes keep their order, one to a section, and move
//     in no time.
//   - Its three schedules are, in order, those of FCFS, LVF and SPTF. They name no cranes. With the
//     cheapest ones, paper-fcfs.csv, paper-lvf.csv and paper-sptf.csv score its totals of 40.4, 33.2
//     and 28.35.
//   - It does not say how a rule leads to a schedule. Our rules are our own, and need not give its
//     schedules.
//   - Our MILP indexes its crane variables by the ship's position too. One row for each section and
//     period then takes the place of its big-M constraints (2) to (6).
package holdplan
