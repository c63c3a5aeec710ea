package main

import (
	"errors"
	"fmt"
	"io"
	"maps"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/quaytwin/quaytwin/internal/app/validate"
	"github.com/quaytwin/quaytwin/internal/app/validate/validationpage"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// validateFlags are all the flags of validate.
type validateFlags struct {
	input    scenarioFlags
	output   runFlags
	period   periodFlags
	replay   bool
	forecast bool
}

func validateCommand() *cobra.Command {
	var f validateFlags
	command := &cobra.Command{
		Use:   "validate SCENARIO",
		Short: "Score the twin against the recorded times of calls and moves",
		Example: `  quaytwin validate validation
  quaytwin validate port.toml --from 2025-01-01 --replay
  quaytwin validate port.toml --from 2025-01-01 --forecast
  quaytwin validate port.toml --set 'validate.tolerances.stay=stay_h.mae <= 5'`,
		RunE: func(command *cobra.Command, args []string) error {
			result, err := f.validate(command.ErrOrStderr(), args[0])
			switch w := command.OutOrStdout(); {
			case result == nil:
			case result.Validation == nil && f.output.json:
			case result.Validation == nil:
				printRun(w, result.Result)
			case f.output.json:
				err = errors.Join(err, results.EncodeJSON(w, result.Validation))
			default:
				printValidation(w, result.Validation)
				printWhere(w, result.Result)
			}
			if err == nil {
				err = fallbackError(result.Summary.Components)
			}
			if err == nil && result.Validation.Verdict == results.Fail {
				return errNo
			}
			return err
		},
	}
	f.input.register(command)
	f.output.register(command)
	f.period.register(command, "score")
	command.Flags().BoolVar(&f.replay, "replay", false, "impose the recorded berths and berthing times, to judge the physical model alone")
	command.Flags().BoolVar(&f.forecast, "forecast", false, "score what the live shadow would have forecast at each ship's arrival and berthing")
	return command
}

// fallbackError keeps the scores of a fallback from passing for those of the policy.
func fallbackError(components []results.Component) (err error) {
	for _, c := range components {
		if c.Fallback != nil {
			err = errors.Join(err, fmt.Errorf("the scores are not those of %s, which %s", c.Name, c.Fallback))
		}
	}
	return err
}

func (f *validateFlags) validate(log io.Writer, name string) (*validate.Result, error) {
	if f.replay && f.forecast {
		return nil, mistake.In("--forecast", "cannot go with --replay, which imposes the berthings; give one of the two")
	}
	ctx := interruptible()
	document, err := f.input.open(name)
	if err != nil {
		return nil, err
	}
	// A random draw adds its own error to each call, so the typical time is the better prediction.
	// A move history is scored on the spread of its cycles too, and over many runs.
	// So are dwell and turn times, and queues come from that spread.
	isSet := func(key string) bool { return document.Get(key) != nil }
	if !slices.ContainsFunc([]string{"typical", "moves", "validate.yard", "validate.containers", "validate.trucks"}, isSet) {
		must(document.Set("validate", "typical", true))
	}
	s, err := twin.Load(ctx, document)
	from, until, periodErr := f.period.times(s.Zone)
	if err := errors.Join(err, periodErr); err != nil {
		return nil, err
	}
	validate.WarnOfOverwrittenPlan(s)
	warnOfRows(log, s)
	s.Replay = f.replay
	var result *validate.Result
	if window, options := (validate.Window{From: from, Until: until}), f.output.options(log); f.forecast {
		result, err = validate.Forecasts(ctx, s, window, options)
	} else {
		result, err = validate.Scenario(ctx, s, window, options)
	}
	if result == nil || result.Validation == nil {
		return result, err
	}
	if moves := result.Validation.Moves; moves != nil {
		warnOfFindings(log, s.Validate.Moves.Path, "unmatched move", moves.Unmatched)
	}
	if len(result.Validation.Pairs) > 0 {
		warnOfFindings(log, s.Log.File, "incomplete call", result.Validation.Incomplete)
		warnOfFindings(log, s.Log.File, "contradiction", result.Validation.Contradictions)
	}
	return result, err
}

func warnOfFindings(w io.Writer, file, noun string, findings []results.Finding) {
	const shown = 3
	for _, finding := range findings[:min(len(findings), shown)] {
		fmt.Fprintf(w, "warning: %s:%d: %s\n", file, finding.Line, printable(finding.Text))
	}
	if len(findings) > shown {
		fmt.Fprintf(w, "warning: %s in all; the report and %s list them\n", plural(len(findings), noun), results.ValidationFile)
	}
}

func printValidation(w io.Writer, v *results.Validation) {
	fmt.Fprintln(w, printable(v.Scenario))
	scored := whatWasScored(v)
	fmt.Fprintf(w, "%s scored, %s to %s (%s)", strings.Replace(strings.Join(scored, " and "), " and ", ", ", max(0, len(scored)-2)),
		v.Start.Format(minuteLayout), v.End.Format(minuteLayout), v.Start.Location())
	if n := len(v.Incomplete); n > 0 && len(v.Pairs) > 0 {
		fmt.Fprintf(w, "; recorded times are missing for %d", n)
	}
	fmt.Fprint(w, "\n\n")
	if v.Moves != nil && v.Moves.WorkScores != nil {
		printWork(w, v.Moves)
	}
	if rows := scoreRows(v); len(rows) > 1 {
		printTable(w, rows)
	}
	if len(v.Pairs) > 0 || v.Fill != nil {
		fmt.Fprintln(w)
	}
	if rows := validationpage.StayRows(v); rows != nil {
		printTable(w, alignFigures(rows))
		fmt.Fprintln(w)
	}
	if v.Replay {
		fmt.Fprintln(w, validationpage.ReplayNote)
	}
	if v.Forecast != nil {
		fmt.Fprintln(w, strings.Join(validationpage.ForecastNote(v), "\n"))
	}
	for _, sentence := range slices.Concat(validationpage.AgainstNaive(v), validationpage.AgainstPlan(v), validationpage.YardAgainstNaive(v)) {
		fmt.Fprintln(w, sentence)
	}
	if len(v.Tolerances) > 0 {
		fmt.Fprintf(w, "\n%s\n", validationpage.VerdictOf(v))
		printTable(w, validationpage.ToleranceRows(v))
	}
	fmt.Fprintln(w)
}

func whatWasScored(v *results.Validation) (scored []string) {
	add := func(n, of int, noun string) { scored = append(scored, fmt.Sprintf("%d of %s", n, plural(of, noun))) }
	if v.CallsInLog > 0 && (len(v.Pairs) > 0 || v.YardScores == results.YardScores{}) {
		add(len(v.Pairs), v.CallsInLog, "call")
	}
	if v.Moves != nil {
		add(v.Moves.Matched, v.Moves.Recorded, "move")
	}
	if v.Fill != nil {
		scored = append(scored, fmt.Sprintf("%.0f h of yard counts", v.Fill.Hours))
	}
	if v.Dwell != nil {
		add(v.Dwell.Field.N, v.Dwell.Recorded, "container")
	}
	if v.Turn != nil {
		add(v.Turn.Field.N, v.Turn.Recorded, "truck")
	}
	if scored == nil {
		return []string{"Nothing"}
	}
	return scored
}

func scoreRows(v *results.Validation) [][]string {
	rows := [][]string{{"twin minus field", "    n", "    MAE", "   RMSE", "   bias", "    p90"}}
	add := func(name, n string, figures ...results.Number) {
		row := []string{name, fmt.Sprintf("%5s", n)}
		for _, figure := range figures {
			text := "-"
			if figure.Known() {
				text = fmt.Sprintf("%.2f", figure)
			}
			row = append(row, fmt.Sprintf("%7s", text))
		}
		rows = append(rows, row)
	}
	addErrors := func(name string, e results.Errors) { add(name, fmt.Sprint(e.N), e.MAE, e.RMSE, e.Bias, e.P90) }
	addState := func(name string, t results.Trajectory) { add(name, "", t.MAE, t.RMSE, t.Bias) }
	if len(v.Pairs) > 0 {
		addErrors("Stay (h)", v.Stay.Errors)
		addErrors("Wait (h)", v.Wait.Errors)
		addErrors("Departure (h)", v.Departure.Errors)
		if v.Position != nil {
			addErrors("Position (m)", *v.Position)
		}
		addState("Ships alongside", v.Occupancy)
		addState("Ships waiting", v.Queue)
	}
	if v.Moves != nil && v.Moves.WorkScores == nil {
		addErrors("At the quay (s)", v.Moves.AtQuay)
		addErrors("At the stack (s)", v.Moves.AtStack)
		addErrors("Crane cycle (s)", v.Moves.Cycle)
		for _, crane := range v.Moves.ByCrane {
			addErrors("Cycle of "+crane.Name+" (s)", crane.Cycle)
		}
	}
	if v.Fill != nil {
		fill, unit := validationpage.ShownFill(v.Fill)
		addState("Yard ("+unit+")", fill.Trajectory)
	}
	for _, name := range slices.Sorted(maps.Keys(v.Series)) {
		addState("Series "+name, v.Series[name])
	}
	return rows
}
