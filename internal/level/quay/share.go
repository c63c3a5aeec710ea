package quay

import "math"

// A Claim is one ship's claim on the cranes.
type Claim struct {
	Weight   float64
	Min, Max int
}

// Share divides cranes in proportion to weight among claims, which come in berthing order.
//
// Each gets the floor of its share, within its limits. Spare cranes then go, one at a time, to
// the largest share minus count (tie: berthed first), and excess ones come off the largest count
// minus share (tie: berthed last). Where the cranes do not cover every minimum, the ships that
// berthed last get none.
func Share(cranes int, claims []Claim) []int {
	claims, total := admit(cranes, claims)
	counts := make([]int, len(claims))
	spare := cranes
	for i, claim := range claims {
		floor := int(math.Floor(float64(cranes) * claim.Weight / total))
		counts[i] = min(max(floor, claim.Min), claim.Max)
		spare -= counts[i]
	}
	// owed is share minus count, times the total weight: without a division, whole loads tie exactly.
	owed := func(i int) float64 {
		return float64(float64(cranes)*claims[i].Weight) - float64(float64(counts[i])*total)
	}
	for ; spare > 0; spare-- {
		gainer := -1
		for i, claim := range claims {
			if counts[i] < claim.Max && (gainer < 0 || owed(i) > owed(gainer)) {
				gainer = i
			}
		}
		if gainer < 0 {
			break
		}
		counts[gainer]++
	}
	for ; spare < 0; spare++ {
		loser := -1
		for i, claim := range claims {
			if counts[i] > claim.Min && (loser < 0 || owed(i) <= owed(loser)) {
				loser = i
			}
		}
		counts[loser]--
	}
	return counts
}

// admit blanks the claims whose minimum cannot be met, and adds up the weight of the rest.
// Claims that all weigh nothing weigh the same.
func admit(cranes int, claims []Claim) (admitted []Claim, total float64) {
	admitted = make([]Claim, len(claims))
	for i, claim := range claims {
		if claim.Min <= cranes {
			cranes -= claim.Min
			admitted[i] = claim
			total += claim.Weight
		}
	}
	if total == 0 {
		for i := range admitted {
			admitted[i].Weight = 1
		}
		total = float64(len(admitted))
	}
	return admitted, total
}
