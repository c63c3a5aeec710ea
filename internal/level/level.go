// Package level says what a level of the port is: the quay, the transport of containers, the hinterland.
//
// Each level is two packages. The one named after it has what its models and policies share, and
// users' plugins link it. The one below that, such as quaylevel, implements [Level] for the host.
package level

import (
	"github.com/quaytwin/quaytwin/internal/engine/kpi"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/report"
)

// A Level is all that the host knows of a part of the port. Each consumer declares the part that it needs.
type Level interface {
	scenario.Level
	twin.Level
	kpi.Level
	report.Level
}
