package scenario

import (
	"errors"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// Overrides are the changes that flags make to a scenario.
type Overrides struct {
	Policies []string // each NAME[:KEY=VALUE,…]
	Sets     []string // each KEY=VALUE
	Seed     *int64
}

// Apply makes the changes. A policy is chosen after the changes to the [policies.NAME] tables and
// before all others, so that a --set reaches the new policy in either way.
func (d *Document) Apply(o Overrides) error {
	var mistakes []error
	set := func(named bool) {
		for _, set := range o.Sets {
			if strings.HasPrefix(set, "policies.") == named {
				mistakes = append(mistakes, d.Assign("--set "+set, "", set))
			}
		}
	}
	set(true)
	mistakes = append(mistakes, d.anchorPolicies())
	for _, policy := range o.Policies {
		_, err := d.UsePolicy("--policy "+policy, policy)
		mistakes = append(mistakes, err)
	}
	set(false)
	if o.Seed != nil {
		mistakes = append(mistakes, d.Set("--seed", "seed", *o.Seed))
	}
	return errors.Join(mistakes...)
}

// Assign makes a change written as KEY=VALUE, below prefix. Mistakes in it are blamed on flag.
func (d *Document) Assign(flag, prefix, assignment string) error {
	key, text, found := strings.Cut(assignment, "=")
	if !found {
		return mistake.At(flag, 0, "expected KEY=VALUE, such as crane.count=9")
	}
	return d.Set(flag, prefix+strings.TrimSpace(key), ParseValue(text))
}

// ParseValue reads a TOML value, and takes anything else as text, to spare the shell's quoting.
func ParseValue(text string) any {
	d, err := new(Catalog).parse("", []byte("value = "+text), home{})
	if err != nil || len(d.tree) != 1 {
		return text
	}
	return d.tree["value"]
}

// Set puts a value at a key, or removes the key if the value is nil.
func (d *Document) Set(flag, key string, value any) error {
	parts := strings.Split(key, ".")
	if slices.Contains(parts, "") || len(parts) > maxDepth {
		return mistake.At(flag, 0, "%q is not a key; write one like crane.count", key)
	}
	table := d.tree
	for i := 0; i < len(parts)-1; i++ {
		if table[parts[i]] == nil {
			table[parts[i]] = map[string]any{}
		}
		next := table[parts[i]]
		if list, isList := next.([]any); isList {
			if n, err := strconv.Atoi(parts[i+1]); err == nil && n >= 0 && n < len(list) && i+2 < len(parts) {
				next, i = list[n], i+1
			}
		}
		var isTable bool
		if table, isTable = next.(map[string]any); !isTable {
			return mistake.At(flag, 0, "%s is not a table", strings.Join(parts[:i+1], "."))
		}
	}
	if last := parts[len(parts)-1]; value == nil {
		delete(table, last)
	} else {
		table[last] = plain(value) // a copy, since several documents may be given one value
	}
	d.overrides[key] = flag
	return nil
}

// SplitList cuts at the commas that are outside quotes and brackets, so that an item may be an
// expression or a TOML list.
func SplitList(list string) []string { return Split(list, ',') }

// Split is SplitList for any separator of one byte.
func Split(list string, separator rune) []string {
	var items []string
	var quote rune
	depth, start := 0, 0
	for i, r := range list {
		switch {
		case quote != 0:
			if r == quote {
				quote = 0
			}
		case r == '"' || r == '\'':
			quote = r
		case strings.ContainsRune("([{", r):
			depth++
		case strings.ContainsRune(")]}", r):
			depth--
		case r == separator && depth == 0:
			items, start = append(items, list[start:i]), i+1
		}
	}
	if list == "" {
		return nil
	}
	return append(items, list[start:])
}
