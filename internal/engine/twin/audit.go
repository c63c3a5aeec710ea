package twin

import (
	"errors"
	"fmt"

	"github.com/quaytwin/quaytwin/core"
)

// ErrViolation is the cause of every error that an audit gives.
var ErrViolation = errors.New("audit")

// An Audit watches the messages of a run for what cannot happen in a real terminal. It shares no
// logic with the models, so that it holds a stranger's model and ours to the same rules.
type Audit interface {
	Check(now core.Time, body any) error
	// Settled checks what need only hold once an instant is over.
	Settled(now core.Time) error
	// Close checks the end of a run.
	Close() error
}

// An Auditor is the observer that ends a run at the first violation in any level.
type Auditor struct{ audits []Audit }

// NewAuditor starts the audits of some levels.
func NewAuditor(levels ...Level) *Auditor {
	a := &Auditor{}
	for _, level := range levels {
		a.audits = append(a.audits, level.Audit(a.audits))
	}
	return a
}

// Stepped implements core.Observer.
func (a *Auditor) Stepped(now core.Time, out *core.Output) error {
	for i := range out.Messages {
		message := &out.Messages[i]
		for _, audit := range a.audits {
			if err := audit.Check(now, message.Body); err != nil {
				return fmt.Errorf("%w at %s, in %s from %s: %w", ErrViolation, now, message.Topic, message.From, err)
			}
		}
	}
	return nil
}

// Settled implements core.Observer.
func (a *Auditor) Settled(now core.Time) error {
	for _, audit := range a.audits {
		if err := audit.Settled(now); err != nil {
			return fmt.Errorf("%w at %s: %w", ErrViolation, now, err)
		}
	}
	return nil
}

// Close checks the end of a run.
func (a *Auditor) Close() error {
	for _, audit := range a.audits {
		if err := audit.Close(); err != nil {
			return fmt.Errorf("%w at the end: %w", ErrViolation, err)
		}
	}
	return nil
}
