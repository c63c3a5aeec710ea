package live

import (
	"slices"
	"time"
)

// A Source is a place from which the shadow fetches the field's news, such as a watched export.
type Source struct {
	Name string `json:"name"`
	// AsOf is when its last usable data was written, by the wall clock. It is zero until there has been any.
	AsOf time.Time `json:"as_of,omitzero"`
	// Trouble, unless it is empty, says why its newest data is not used, or only in part.
	Trouble string `json:"trouble,omitempty"`
}

// ReportSource shows the state of a source in the views from now on, in place of any with its name.
func (s *Shadow) ReportSource(source Source) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.setSource(source)
}

func (s *Shadow) setSource(source Source) {
	sources := slices.Clone(s.sources) // views share the old list
	switch i := slices.IndexFunc(sources, func(other Source) bool { return other.Name == source.Name }); {
	case i < 0:
		sources = append(sources, source)
	case sources[i].AsOf.Equal(source.AsOf) && sources[i].Trouble == source.Trouble:
		return
	default:
		sources[i] = source
	}
	s.sources = sources
	s.wake()
}
