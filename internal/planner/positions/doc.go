// Package positions places ships along a continuous quay when their times are given: chapter 2 of
// Karsemakers (2008).
//
// Distances are in metres. A position is that of the ship's end nearest the start of the quay, where
// the thesis has the centre. Times are in any one unit.
//
// # Method
//
//  1. Split. Sets of ships that neither meet nor exchange containers are planned apart.
//  2. Branch and bound on which of two clashing ships lies first. With those choices made, the
//     cheapest positions are the dual of a minimum-cost flow, which is mended after each choice. Both
//     ways out of each clash are tried, and independent clashes add up to a bound.
//  3. Pack. If that finds no plan soon, a search that ignores cost narrows each ship's range until all
//     fit or it is proven that they cannot. The same search finds conflicts and the shortest quay.
//  4. Improve. Runs of 6, 12 and then 24 successive ships are planned again while the others keep
//     their order, and step 2 starts again from the better plan.
//
// A unit of --effort is one trial of putting one ship before another. The default is 5,000 a ship,
// from 200,000 up to 5,000,000, and the search stops sooner once it has a proof. It draws no random
// numbers. A plan takes up to 5,000 calls.
//
// The MILP is equations 2.1 to 2.7 and 2.10 to 2.12, with the gap added and with each curve as the
// highest of its lines.
//
// # Generated weeks
//
// Appendix A of the thesis draws lengths, stays and work from histograms, which is the distribution
// histogram of [calls.generate]. The thesis does not print its histograms, so ours are made up, with
// the means of its Table 2.3. A drawn set may bring more ships at once than the quay holds, which the
// thesis's first planning step rules out; the planner then names them. This draws the manual's figure
// of the weeks that fit, as in section 2.4.2:
//
//	go test ./internal/planner/positions -run DrawTheFigure -figure "$PWD/docs/img/feasibility.svg"
package positions
