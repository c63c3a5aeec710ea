package scenario

import "github.com/quaytwin/quaytwin/internal/input/calllog"

// PlainLog is the log as it was read, before any join.
func (s *Scenario) PlainLog() *calllog.Log { return s.plainLog }

// ParseInExample reads a scenario from text, with the tables of an embedded example.
func (c *Catalog) ParseInExample(example, text string) (*Document, error) {
	return c.parse("p.toml", []byte(text), home{dir: example, embedded: true})
}
