package wire

import (
	"fmt"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// EncodeSpec converts what a component says about itself.
func EncodeSpec(spec core.Spec) *pb.Spec {
	encoded := &pb.Spec{Name: spec.Name, Doc: spec.Doc, Policy: spec.Policy, Reads: spec.Reads, Writes: spec.Writes, Defers: spec.Defers}
	for _, s := range spec.Settings {
		encoded.Settings = append(encoded.Settings, &pb.Setting{Key: s.Key, Type: s.Type, Default: s.Default, Doc: s.Doc, Role: s.Role})
	}
	for _, f := range spec.Figures {
		encoded.Figures = append(encoded.Figures, &pb.Figure{
			Key: f.Key, Label: f.Label, Unit: f.Unit, Doc: f.Doc, Count: f.Count, Headline: f.Headline, HigherIsBetter: f.HigherIsBetter,
			Kind: f.Kind, Field: f.Field, Method: string(f.Method), Total: f.Total, Percentile: f.Percentile,
		})
	}
	for _, c := range spec.Charts {
		encoded.Charts = append(encoded.Charts, &pb.Chart{Title: c.Title, Unit: c.Unit, Kind: c.Kind, Fields: c.Fields, Total: c.Total})
	}
	return encoded
}

// DecodeSpec undoes [EncodeSpec].
func DecodeSpec(spec *pb.Spec) core.Spec {
	decoded := core.Spec{Name: spec.Name, Doc: spec.Doc, Policy: spec.Policy, Reads: spec.Reads, Writes: spec.Writes, Defers: spec.Defers}
	for _, s := range spec.Settings {
		decoded.Settings = append(decoded.Settings, core.Setting{Key: s.Key, Type: s.Type, Default: s.Default, Doc: s.Doc, Role: s.Role})
	}
	for _, f := range spec.Figures {
		decoded.Figures = append(decoded.Figures, core.Figure{
			Key: f.Key, Label: f.Label, Unit: f.Unit, Doc: f.Doc, Count: f.Count, Headline: f.Headline, HigherIsBetter: f.HigherIsBetter,
			Kind: f.Kind, Field: f.Field, Method: core.Method(f.Method), Total: f.Total, Percentile: f.Percentile,
		})
	}
	for _, c := range spec.Charts {
		decoded.Charts = append(decoded.Charts, core.Chart{Title: c.Title, Unit: c.Unit, Kind: c.Kind, Fields: c.Fields, Total: c.Total})
	}
	return decoded
}

// EncodeSetup converts a setup whose Common is a *pb.Common, or nil.
func EncodeSetup(setup core.Setup) (*pb.Start, error) {
	common, ok := setup.Common.(*pb.Common)
	if !ok && setup.Common != nil {
		return nil, fmt.Errorf("the common setup is a %T, which cannot be sent to a plugin", setup.Common)
	}
	return &pb.Start{Name: setup.Name, Seed: setup.Seed, Settings: setup.Settings, Files: setup.Files, Common: common}, nil
}

// DecodeSetup undoes [EncodeSetup].
func DecodeSetup(start *pb.Start) core.Setup {
	setup := core.Setup{Name: start.Name, Seed: start.Seed, Settings: start.Settings, Files: start.Files}
	if start.Common != nil {
		setup.Common = start.Common
	}
	return setup
}
