package channel

import (
	"sync/atomic"
	"time"
	"unsafe"

	"golang.org/x/sys/unix"
)

// Waking a core that sleeps takes several times as long as a step. So an end that waits first yields:
// it stays ready to run, and lets any other process have the core. Only then does it sleep.
const (
	// yieldFor is how long one wait yields before it sleeps.
	yieldFor = 200 * time.Microsecond
	// A yield that lasts as long as slowYield has given the core to a busy process for a whole turn.
	// A sleeper would have been woken sooner, so yielding pauses. The pause doubles each time
	// that this happens within fewWaits waits, and otherwise starts again from the shortest.
	slowYield     = time.Millisecond
	fewWaits      = 50
	shortestPause = time.Millisecond
	longestPause  = time.Second
)

// A yielder waits without sleeping, as long as that pays. The zero value is ready to use.
type yielder struct {
	pause    time.Duration
	resumeAt time.Duration
	waits    int // since the last pause
}

var processStart = time.Now()

// now reads only the monotonic clock, which takes half as long as time.Now.
func now() time.Duration { return time.Since(processStart) }

// until yields until ready is true, and returns false if it gives up first.
func (y *yielder) until(ready func() bool) bool {
	began := now()
	if began < y.resumeAt {
		return false
	}
	if ready() {
		return true
	}
	y.waits++
	for last := began; last-began < yieldFor; {
		_, _, _ = unix.RawSyscall(unix.SYS_SCHED_YIELD, 0, 0, 0) // cannot fail
		before := last
		if last = now(); last-before >= slowYield {
			y.pauseFrom(last)
		}
		if ready() {
			return true
		}
	}
	return false
}

func (y *yielder) pauseFrom(start time.Duration) {
	if y.waits > fewWaits {
		y.pause = 0
	}
	y.pause = min(max(2*y.pause, shortestPause), longestPause)
	y.resumeAt, y.waits = start+y.pause, 0
}

// The operations of futex(2).
const (
	futexWait = 0
	futexWake = 1
)

// A sleeper is a futex in shared memory. It is 1 while one end sleeps on it, or is about to.
type sleeper struct{ asleep atomic.Uint32 }

// until sleeps until ready is true. Whoever makes it true must then call wake.
func (s *sleeper) until(ready func() bool, longestSleep *unix.Timespec) {
	// The flag is set before each look. So either the look sees the change, or wake sees the flag.
	for s.asleep.Store(1); !ready(); s.asleep.Store(1) {
		// However the sleep ends, the thing to do is to look again.
		_, _, _ = unix.Syscall6(unix.SYS_FUTEX, uintptr(unsafe.Pointer(s)), futexWait, 1, uintptr(unsafe.Pointer(longestSleep)), 0, 0)
	}
	s.asleep.Store(0)
}

func (s *sleeper) wake() {
	if s.asleep.Swap(0) != 0 {
		_, _, _ = unix.RawSyscall(unix.SYS_FUTEX, uintptr(unsafe.Pointer(s)), futexWake, 1) // fails only for a bad address
	}
}
