// Package qp solves large sparse convex quadratic programs whose squares are of single variables.
// It uses the restarted Halpern primal-dual hybrid gradient method with reflection, of Lu and Yang
// (2024), which needs only products with the matrix and profits fully from a warm start.
//
// It iterates only over the variables whose reduced cost has come near zero, about a quarter of them
// in a hinterland, and looks for more at each restart. After 5,000 iterations it takes them all. The
// gap and the residuals are always those of the whole problem. We have a solver of our own because
// none that we tried was quick enough for the hinterland.
//
// # Where it stopped
//
//   - primal_residual: The norm of what the plan breaks its constraints by, over 1 + the norm of the
//     trucks, containers and demand that it is given.
//   - dual_residual: The norm of the negative reduced costs, over 1 + the norm of the objective's
//     gradient.
//   - gap: The size of what the variables could save at the present prices, plus the size of what the
//     violations are worth, over 1 + the objective. The two cannot cancel. A variable counts for at
//     most 100 units, so that an idle fleet does not magnify a small error in a price.
package qp
