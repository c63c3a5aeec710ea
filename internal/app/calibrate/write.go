package calibrate

import (
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// Write saves the scenario with the fitted values, and with what to know of them as comments.
func (r *Result) Write(s *scenario.Scenario, path string) error {
	document := s.Document.Clone()
	if err := change(document, r.settings); err != nil {
		return err
	}
	fitted, err := s.Variant(document)
	if err != nil {
		return err
	}
	comments := []string{
		fmt.Sprintf("Fitted by quaytwin calibrate on %d calls that arrived before %s.", r.Calls, r.Until.Format(time.RFC3339)),
		fmt.Sprintf("On those calls the mean absolute error of the stay went from %.2f h to %.2f h.", r.MAEBeforeH, r.MAEAfterH),
		"Judge it on later calls, with quaytwin validate --from.",
	}
	for _, note := range r.Effects {
		comments = append(comments, "The stays also follow "+note+".")
	}
	if r.Waits != nil {
		comments = slices.Concat(comments, []string{""}, r.Waits.Account)
	}
	for _, warning := range r.Warnings {
		comments = append(comments, "", "Warning: "+warning)
	}
	comments = append(comments, "", "What the data cannot pin down:")
	for _, note := range r.Unpinned {
		comments = append(comments, "- "+note)
	}
	for _, note := range r.NotFitted {
		comments = append(comments, "- not fitted: "+note)
	}
	return fitted.WriteFile(path, comments)
}
