package twin

import "github.com/quaytwin/quaytwin/core"

// Tamper replaces a started component with a wrapper around it.
func (t *Twin) Tamper(name string, wrap func(core.Component) core.Component) {
	for i, m := range t.members {
		if m.Name == name {
			t.members[i].component = wrap(m.component)
		}
	}
}
