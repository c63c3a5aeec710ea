// Package progress shows how far a long job has come. A short job shows nothing.
package progress

import (
	"fmt"
	"io"
	"os"
	"sync"
	"time"

	"github.com/schollz/progressbar/v3"
	"golang.org/x/term"
)

const (
	quietStart = 500 * time.Millisecond
	linePeriod = 2 * time.Second
)

// A Meter is a bar on a terminal, and a line now and then in a log. It is safe for concurrent
// use, and a nil Meter shows nothing.
type Meter struct {
	mu    sync.Mutex
	w     io.Writer
	label string
	next  time.Time // nothing is shown before this
	bar   *progressbar.ProgressBar
}

// New starts a meter of things such as "ships served". It gives nil for a nil writer.
func New(w io.Writer, label string) *Meter {
	if w == nil {
		return nil
	}
	return &Meter{w: w, label: label, next: time.Now().Add(quietStart)}
}

// Set says how many are done.
func (m *Meter) Set(done, total int) {
	if m == nil {
		return
	}
	m.mu.Lock()
	defer m.mu.Unlock()
	if time.Now().Before(m.next) {
		return
	}
	if file, ok := m.w.(*os.File); m.bar == nil && ok && term.IsTerminal(int(file.Fd())) {
		m.bar = progressbar.NewOptions(total, progressbar.OptionSetWriter(m.w), progressbar.OptionSetDescription(m.label),
			progressbar.OptionShowCount(), progressbar.OptionClearOnFinish(), progressbar.OptionThrottle(100*time.Millisecond))
	}
	if m.bar != nil {
		_ = m.bar.Set(done) // a terminal that cannot be written to is no reason to stop the job
		return
	}
	m.next = time.Now().Add(linePeriod)
	if total < 0 {
		fmt.Fprintf(m.w, "%s: %d\n", m.label, done)
	} else {
		fmt.Fprintf(m.w, "%s: %d of %d\n", m.label, done, total)
	}
}

// Count is Set for other things than the meter was made for, of which the total is not known.
func (m *Meter) Count(label string, done int) {
	m.mu.Lock()
	m.label = label
	m.mu.Unlock()
	m.Set(done, -1)
}

// Close takes the bar off the screen.
func (m *Meter) Close() {
	if m != nil && m.bar != nil {
		_ = m.bar.Clear()
	}
}
