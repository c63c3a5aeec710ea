// Package maxplus schedules the containers in a horizon, after van Boetzelaer, van den Boom and
// Negenborn: their max-plus model, their cost and their MILP, and a search of our own.
//
// # Method
//
// A cycle is one handover between a crane and a vehicle. Equation (7) gives each cycle's ready time
// for a fixed schedule.
//
// The search is simulated annealing from greedy's schedule, so it never costs more. Branch and bound
// then proves the optimum of a small case. Otherwise the bound is the cost if containers did not
// compete for vehicles or stack cranes, which is weak where those are short. --effort counts the
// cycles that the search works out, and the proof takes up to a quarter as much again.
//
// --solver and --export use the paper's MILP, (8) to (21). With a truck.capacity above 1 it has (16)
// to (19) and grows with the cube of the cycles. A model of more than 400,000 variables is refused,
// which is from case 12 on with such vehicles.
package maxplus
