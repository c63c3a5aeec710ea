package hinterland

import (
	"fmt"
	"math"

	"github.com/quaytwin/quaytwin/internal/level/hinterland"
)

// rounding is how far below 0, or below a whole number, arithmetic alone may leave an amount.
const rounding = 1e-9

// Send asks for containers to set off on a road, each on a truck of the road's type. What arrives at a
// node and is not sent on is unloaded there.
//
// As with every order, amounts add up, and are rounded down where the network is Whole. One that is
// negative or not finite ends the run.
func (n *Network) Send(road, commodity int, containers float64) {
	if n.has("road", road, len(n.Roads)) && n.has("commodity", commodity, len(n.Commodities)) {
		n.add(&n.wish.Loaded[road*len(n.Commodities)+commodity], containers, "road", road)
	}
}

// SendEmpty asks for empty trucks to set off on a road. Trucks that are sent nowhere park.
func (n *Network) SendEmpty(road int, trucks float64) {
	if n.has("road", road, len(n.Roads)) {
		n.add(&n.wish.Empty[road], trucks, "road", road)
	}
}

// Transfer asks for containers to be moved over a link, onto or off a barge, train or ship.
func (n *Network) Transfer(link, commodity int, containers float64) {
	if n.has("link", link, len(n.Links)) && n.has("commodity", commodity, len(n.Commodities)) {
		n.add(&n.wish.Linked[link*len(n.Commodities)+commodity], containers, "link", link)
	}
}

// Serve asks for containers of an outlet's Backlog to be collected from it, or delivered to it.
func (n *Network) Serve(outlet int, containers float64) {
	if n.has("outlet", outlet, len(n.Outlets)) {
		n.add(&n.wish.Served[outlet], containers, "outlet", outlet)
	}
}

// Trim cuts the orders so far down to what is possible, so that Sent tells what will really set off.
// That is done in any case after each decision.
func (n *Network) Trim() { n.wish = hinterland.Repair(n.Network, n.state, n.wish) }

// Sent is the containers that are to set off on a road, by the orders so far.
func (n *Network) Sent(road int) float64 {
	return hinterland.Sum(hinterland.Row(n.wish.Loaded, road, len(n.Commodities)))
}

// Explain gives the reason for this step's orders, which goes to the decision log.
func (n *Network) Explain(reason string) { n.wish.Reason = reason }

func (n *Network) add(flow *float64, amount float64, kind string, index int) {
	switch {
	case !(amount >= -rounding) || math.IsInf(amount, 0):
		n.refuse("the amount for %s %d is %v; it must be a finite number, 0 or more", kind, index, amount)
	case n.Whole:
		*flow += math.Floor(amount + rounding)
	default:
		*flow += max(0, amount)
	}
}

func (n *Network) has(kind string, index, count int) bool {
	if index < 0 || index >= count {
		n.refuse("there is no %s %d; the network has %d, counted from 0", kind, index, count)
	}
	return n.refusal == nil
}

// refuse keeps the first impossible order, since later ones may only follow from it.
func (n *Network) refuse(format string, args ...any) {
	if n.refusal == nil {
		n.refusal = fmt.Errorf(format, args...)
	}
}
