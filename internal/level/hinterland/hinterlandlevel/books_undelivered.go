package hinterlandlevel

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/level/hinterland"
)

// undelivered has a sentence for each commodity of which containers were due and not delivered
// after the last step. It says how many, where they were needed, and where they are.
func (b *books) undelivered() (sentences []string) {
	if b.lastFlows == nil {
		return nil
	}
	for i, outlet := range b.network.Outlets {
		missing := b.lastState.Backlog[i] - b.lastFlows.Served[i]
		if outlet.Supply || missing < hinterland.LeastBacklog {
			continue
		}
		noun, destination := "containers", b.network.Nodes[outlet.Node].Name
		if amount(missing) == "1" {
			noun = "container"
		}
		if name := b.network.Commodities[outlet.Commodity]; name != destination {
			noun += " of " + strconv.Quote(name)
		}
		sentences = append(sentences, fmt.Sprintf("the hinterland stopped after %d steps with %s %s due at %s and not delivered; still to go there: %s",
			b.steps, amount(missing), noun, destination, strings.Join(b.whereabouts(outlet.Commodity), ", ")))
	}
	return sentences
}

// whereabouts says where the last step left the containers of a commodity.
func (b *books) whereabouts(commodity int32) (places []string) {
	network, s, flows, width := b.network, b.lastState, b.lastFlows, len(b.network.Commodities)
	stored, onTrucks := make([]float64, len(network.Nodes)), 0.0
	note := func(containers float64, place string) {
		if amount(containers) != "0" {
			places = append(places, amount(containers)+" "+place)
		}
	}
	for i, outlet := range network.Outlets {
		switch {
		case outlet.Commodity != commodity:
		case outlet.Supply:
			stored[outlet.Node] += flows.Served[i]
			note(s.Backlog[i]-flows.Served[i], "not collected at "+network.Nodes[outlet.Node].Name)
		default:
			stored[outlet.Node] -= flows.Served[i]
		}
	}
	for _, convoy := range s.Convoys {
		if convoy.Arrives == s.Step {
			stored[network.Roads[convoy.Road].Destination] += convoy.Loaded[commodity]
		} else {
			onTrucks += convoy.Loaded[commodity]
		}
	}
	for i, road := range network.Roads {
		loaded := hinterland.Row(flows.Loaded, i, width)[commodity]
		stored[road.Origin] -= loaded
		onTrucks += loaded
	}
	for i, link := range network.Links {
		moved := hinterland.Row(flows.Linked, i, width)[commodity]
		stored[link.Origin] -= moved
		stored[link.Destination] += moved
	}
	for i, node := range network.Nodes {
		place := "stored at "
		if node.Service {
			place = "aboard "
		}
		note(stored[i]+hinterland.Row(s.Stock, i, width)[commodity], place+node.Name)
	}
	note(onTrucks, "on trucks")
	return places
}

// amount writes a number of containers to a tenth.
func amount(containers float64) string {
	return strconv.FormatFloat(max(0, math.Round(10*containers)/10), 'f', -1, 64)
}
