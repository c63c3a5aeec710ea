// Package berthplan plans berths and quay cranes together. Each planner is a pure function from a
// Problem to a Plan, and all of them predict with the same model of the terminal.
//
// Times are hours from now.
//
// # Method for the benchmarks
//
//  1. Ruin and recreate. A round takes a few ships that lie near one another in time out of the plan,
//     and puts each back where it costs least. A worse plan is kept now and then, as in simulated
//     annealing.
//  2. Bound. The rule that each ship is served once is replaced by a multiplier for each ship, which leaves a
//     shortest path through time for each berth: the Lagrangian relaxation of the time-indexed model.
//     The search ends when a plan meets the bound.
//  3. Dive. Otherwise two plans are built from the front, each next place going to the ship that the
//     relaxation most often puts there, and are then improved as in step 1.
//
// Where times span more than 200,000 units, or ships × berths × span exceeds two billion, only step 1
// runs, and the bound is the cost of each ship having the port to itself.
//
// --effort counts the rounds of search: by default 20,000 a ship, up to 1,200,000.
package berthplan
