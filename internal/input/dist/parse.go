package dist

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// largest bounds every parameter and every draw, so that sums and products of them stay finite.
const largest = 1e15

var (
	callForm = regexp.MustCompile(`(?s)^([\w-]+)\s*\((.*)\)$`)
	oneList  = regexp.MustCompile(`^\s*\[([^][]*)\]\s*$`)
	twoLists = regexp.MustCompile(`^\s*\[([^][]*)\]\s*,\s*\[([^][]*)\]\s*$`)
)

// Parse reads a number, or a distribution such as "lognormal(6, 0.6)". Its errors say what is wrong
// and leave it to the caller to say where.
func Parse(text string) (Dist, error) {
	text = strings.TrimSpace(text)
	if x, err := number(text); err == nil {
		return constant(x), nil
	} else if _, notNumber := strconv.ParseFloat(text, 64); notNumber == nil {
		return nil, err
	}
	match := callForm.FindStringSubmatch(text)
	if match == nil {
		return nil, fmt.Errorf(`%q is neither a number nor a distribution such as "uniform(1000, 3000)"`, text)
	}
	d, err := build(strings.ToLower(match[1]), match[2])
	if err != nil {
		return nil, err
	}
	if reach := max(-d.Quantile(rarest), d.Quantile(1-rarest), d.Mean()); reach > largest || math.IsNaN(reach) {
		advice := ""
		if strings.EqualFold(match[1], "lognormal") {
			advice = "; mu and sigma are those of the logarithm, so a median of 400 is a mu of 6"
		}
		return nil, fmt.Errorf("%s can give values beyond %g%s", text, largest, advice)
	}
	return d, nil
}

func build(name, arguments string) (Dist, error) {
	switch name {
	case "choice":
		d, err := readChoice(arguments)
		return d, inForm("choice(a, b, …) or choice([values], [weights])", err)
	case "empirical":
		d, err := readEmpirical(arguments)
		return d, inForm("empirical([quantiles])", err)
	case "histogram":
		d, err := fromLists(arguments, histogram)
		return d, inForm("histogram([edges], [weights])", err)
	}
	f, known := families[name]
	if !known {
		names := append(slices.Sorted(maps.Keys(families)), "choice", "empirical", "histogram")
		return nil, fmt.Errorf("there is no distribution %q; %s", name, mistake.Hint(name, names))
	}
	d, err := f.read(arguments)
	return d, inForm(name+"("+strings.Join(f.parameters, ", ")+")", err)
}

// inForm puts the way that a distribution is written before an error in it.
func inForm(form string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("%s: %w", form, err)
}

func (f family) read(arguments string) (Dist, error) {
	x, err := numbers(arguments)
	if err != nil {
		return nil, err
	}
	if len(x) != len(f.parameters) {
		return nil, fmt.Errorf("the count of numbers must be %d, not %d", len(f.parameters), len(x))
	}
	return f.build(x)
}

func readChoice(arguments string) (Dist, error) {
	if strings.Contains(arguments, "[") {
		return fromLists(arguments, Choice)
	}
	values, err := numbers(arguments)
	if err != nil {
		return nil, err
	}
	return Choice(values, slices.Repeat([]float64{1}, len(values)))
}

func readEmpirical(arguments string) (Dist, error) {
	match := oneList.FindStringSubmatch(arguments)
	if match == nil {
		return nil, errors.New("expected one list in square brackets")
	}
	quantiles, err := numbers(match[1])
	if err != nil {
		return nil, err
	}
	return empirical(quantiles)
}

func fromLists(arguments string, build func(values, weights []float64) (Dist, error)) (Dist, error) {
	match := twoLists.FindStringSubmatch(arguments)
	if match == nil {
		return nil, errors.New("expected two lists in square brackets")
	}
	values, err := numbers(match[1])
	if err != nil {
		return nil, err
	}
	weights, err := numbers(match[2])
	if err != nil {
		return nil, err
	}
	return build(values, weights)
}

func numbers(list string) ([]float64, error) {
	var all []float64
	for item := range strings.SplitSeq(list, ",") {
		x, err := number(strings.TrimSpace(item))
		if err != nil {
			return nil, err
		}
		all = append(all, x)
	}
	return all, nil
}

func number(text string) (float64, error) {
	switch x, err := strconv.ParseFloat(text, 64); {
	case text == "":
		return 0, errors.New("a number is missing")
	case err != nil || math.IsNaN(x):
		return 0, fmt.Errorf("%q is not a number", text)
	case math.Abs(x) > largest:
		return 0, fmt.Errorf("%s is beyond the limit of %g", text, largest)
	default:
		return x, nil
	}
}
