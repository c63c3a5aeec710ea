package forecast

import (
	"fmt"
	"slices"
	"strings"
	"time"
)

// An Item is one of the things that a Change holds.
type Item struct {
	// Key names it to Without, as "crane" or "pins.0".
	Key, Words string
}

// Items lists what is changed. label gives the name of a call that the field has announced.
func (c Change) Items(label func(id string) string, zone *time.Location) (items []Item) {
	name := func(id string) string {
		if i := slices.IndexFunc(c.Added, func(a AddedCall) bool { return a.ID == id }); i >= 0 {
			return c.Added[i].Label()
		}
		return label(id)
	}
	add := func(applies bool, key, format string, args ...any) {
		if applies {
			items = append(items, Item{key, fmt.Sprintf(format, args...)})
		}
	}
	add(c.Policy != "", "policy", "the policy is %s", c.Policy)
	add(c.Crane > 0, "crane", "crane %d is out for %g h", c.Crane, c.CraneH)
	add(c.Berth != "", "berth", "berth %s takes no ship for %g h", c.Berth, c.BerthH)
	add(c.Call != "", "call", "%s is %g h later", name(c.Call), c.CallH)
	add(c.Gangs > 0, "gangs", "the gangs on duty are %d", c.Gangs)
	for i, closed := range c.Closures {
		add(true, itemKey("closures", i), "the quay from %g to %g m takes no ship for %g h", closed.FromM, closed.ToM, closed.Hours)
	}
	for i, a := range c.Added {
		add(true, itemKey("added", i), "%s also calls, due %s", a.Label(), dayIn(a.ETA, zone))
	}
	for i, w := range c.Workloads {
		add(true, itemKey("workloads", i), "%s has %s", name(w.Call), w.words())
	}
	for i, pin := range c.Pins {
		add(true, itemKey("pins", i), "%s is pinned to %s", name(pin.Call), pin.words(zone))
	}
	return items
}

func itemKey(list string, i int) string { return fmt.Sprintf("%s.%d", list, i) }

// Without takes back one item. An added call takes with it whatever else is said of it.
func (c Change) Without(key string) Change {
	switch key {
	case "policy":
		c.Policy = ""
	case "crane":
		c.Crane, c.CraneH = 0, 0
	case "berth":
		c.Berth, c.BerthH = "", 0
	case "call":
		c.Call, c.CallH = "", 0
	case "gangs":
		c.Gangs = 0
	}
	for i, a := range c.Added {
		if key != itemKey("added", i) {
			continue
		}
		c.Pins = slices.DeleteFunc(slices.Clone(c.Pins), func(p Pin) bool { return p.Call == a.ID })
		c.Workloads = slices.DeleteFunc(slices.Clone(c.Workloads), func(w Workload) bool { return w.Call == a.ID })
		if c.Call == a.ID {
			c.Call, c.CallH = "", 0
		}
	}
	c.Pins, c.Added = without(c.Pins, "pins", key), without(c.Added, "added", key)
	c.Workloads, c.Closures = without(c.Workloads, "workloads", key), without(c.Closures, "closures", key)
	return c
}

func without[T any](items []T, list, key string) (kept []T) {
	for i, item := range items {
		if itemKey(list, i) != key {
			kept = append(kept, item)
		}
	}
	return kept
}

// IsEmpty reports whether nothing is changed.
func (c Change) IsEmpty() bool { return len(c.Items(strings.Clone, time.UTC)) == 0 }

// Label is what the call is called on a page.
func (a AddedCall) Label() string {
	if a.Name == "" {
		return a.ID
	}
	return a.Name
}

func (w Workload) words() string {
	var parts []string
	if w.Load != nil {
		parts = append(parts, fmt.Sprintf("a load of %g", *w.Load))
	}
	if w.Gangs == 1 {
		parts = append(parts, "one gang")
	} else if w.Gangs > 1 {
		parts = append(parts, fmt.Sprintf("up to %d gangs", w.Gangs))
	}
	return strings.Join(parts, " and ")
}

func (p Pin) words(zone *time.Location) string {
	var parts []string
	if p.PositionM != nil {
		parts = append(parts, fmt.Sprintf("%g m", *p.PositionM))
	} else if p.Berth != "" {
		parts = append(parts, "berth "+p.Berth)
	}
	if !p.Berthing.IsZero() {
		parts = append(parts, dayIn(p.Berthing, zone))
	}
	return strings.Join(parts, " on ")
}

func (s *starts) words(c Change) string {
	var parts []string
	for _, item := range c.Items(s.label, s.scenario.Zone) {
		parts = append(parts, item.Words)
	}
	return strings.Join(parts, ", and ")
}

func (s *starts) label(id string) string {
	if i := s.indexOf(id); i >= 0 {
		return s.ships[i].Label()
	}
	return id
}

func (s *starts) day(t time.Time) string { return dayIn(t, s.scenario.Zone) }

func dayIn(t time.Time, zone *time.Location) string { return t.In(zone).Format("Mon 2 Jan 15:04") }
