package dcsa

import (
	"cmp"
	"slices"
	"strings"
)

// A Place tells our terminal from others. Its codes are in capitals.
type Place struct {
	// Facility, unless it is empty, is the terminal's code among the others of its port.
	Facility string `json:"facility,omitempty"`
	// Port is its UN/LOCODE. Where that is empty, Named stands in for it: the ports in which
	// messages have named our terminal.
	Port  string   `json:"port,omitempty"`
	Named []string `json:"named,omitempty"`
}

// Learn gives the place with the ports in which some reports name our terminal.
func (p Place) Learn(reports []Report) Place {
	named := slices.Clone(p.Named)
	for _, r := range reports {
		if r.Port != "" && p.isNamedBy(r) {
			named = append(named, r.Port)
		}
	}
	slices.Sort(named)
	p.Named = slices.Compact(named)
	return p
}

// isNamedBy goes by the names of our berths where we have no facility code.
func (p Place) isNamedBy(r Report) bool {
	if p.Facility == "" {
		return r.Berth != "" && r.isAtQuay()
	}
	return r.Facility == p.Facility
}

func (p Place) isOtherPort(port string) bool {
	if port == "" || p.Port != "" {
		return port != "" && port != p.Port
	}
	return len(p.Named) > 0 && !slices.Contains(p.Named, port)
}

func (p Place) isOtherTerminal(facility string) bool {
	return p.Facility != "" && facility != "" && facility != p.Facility
}

func (p Place) portName() string { return cmp.Or(p.Port, strings.Join(p.Named, " or ")) }

// split parts the reports of a port call into those that may be about our terminal, and those about
// its neighbours. Those about other ports are in neither.
func (p Place) split(reports []Report) (ours, elsewhere []Report) {
	reports = p.inOurPort(reports)
	// The latest word on where a terminal call or a service is holds for all its reports.
	where, berthedHere := map[string]string{}, map[string]bool{}
	for _, r := range reports {
		if p.Facility == "" && p.isNamedBy(r) {
			p.Facility = r.Facility
		}
	}
	for _, r := range reports {
		if subject := r.subject(); subject != "" && r.terminal() != "" && (!r.callsOff() || where[subject] == "") {
			where[subject] = r.terminal()
			berthedHere[subject] = berthedHere[subject] || (r.terminal() == p.Facility && r.isActual() && !isRetracted(r, reports))
		}
	}
	for _, r := range reports {
		moved := p.isOtherTerminal(where[r.subject()]) && !berthedHere[r.subject()]
		if !r.PortOmitted && (moved || p.isOtherTerminal(r.terminal())) {
			elsewhere = append(elsewhere, r)
		} else {
			ours = append(ours, r)
		}
	}
	return ours, elsewhere
}

// inOurPort takes a report that names no port to be about the port that the others name.
func (p Place) inOurPort(reports []Report) []Report {
	here := slices.DeleteFunc(slices.Clone(reports), func(r Report) bool { return p.isOtherPort(r.Port) })
	if len(here) < len(reports) && !slices.ContainsFunc(here, func(r Report) bool { return r.Port != "" }) {
		return nil
	}
	return here
}

// subject is the report's terminal call, or else its service.
func (r Report) subject() string { return cmp.Or(r.TerminalCall, r.ServiceID) }

// isRetracted reports whether an actual step is canceled by itself or by another report.
func isRetracted(r Report, reports []Report) bool {
	return r.Canceled || slices.ContainsFunc(reports, func(other Report) bool {
		return other.Canceled && other.isActual() && other.Code == r.Code && other.ServiceID == r.ServiceID && other.actual("").Retracts(r.actual(""))
	})
}
