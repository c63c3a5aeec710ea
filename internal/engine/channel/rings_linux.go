package channel

import (
	"io"
	"sync"
	"sync/atomic"

	"golang.org/x/sys/unix"
)

const (
	// ringBytes is a power of two, so that a counter may overflow. A longer message goes in pieces.
	ringBytes = 256 << 10
	cacheLine = 64
)

// A ring is a queue of bytes in shared memory, with one writer and one reader.
type ring struct {
	written, read counter
	data          [ringBytes]byte
}

// A counter is a number of bytes that one end raises and the other waits for.
type counter struct {
	bytes   atomic.Uint32
	sleeper sleeper
	_       [cacheLine - 8]byte
}

func (c *counter) raiseTo(bytes uint32) {
	c.bytes.Store(bytes)
	c.sleeper.wake()
}

// rings is a pipe over shared memory. The other end can write anything there at any time. So this end
// keeps its own counts, checks the other's, and copies bytes out before anything looks at them.
type rings struct {
	in, out       *ring
	read, written uint32
	yielder       yielder
	longestSleep  *unix.Timespec // nil for no limit

	interrupted atomic.Bool
	// inUse is held for reading while the memory is touched, and for writing to unmap it.
	inUse  sync.RWMutex
	mapped []byte
}

func (r *rings) Read(p []byte) (int, error) {
	r.inUse.RLock()
	defer r.inUse.RUnlock()
	if r.mapped == nil {
		return 0, io.EOF
	}
	arrived := r.await(&r.in.written, r.read) - r.read
	switch {
	case arrived == 0:
		return 0, io.EOF
	case arrived > ringBytes:
		return 0, errGarbled
	}
	at := r.read % ringBytes
	n := copy(p, r.in.data[at:min(at+arrived, ringBytes)])
	r.read += uint32(n)
	r.in.read.raiseTo(r.read)
	return n, nil
}

func (r *rings) Write(p []byte) (done int, err error) {
	r.inUse.RLock()
	defer r.inUse.RUnlock()
	for done < len(p) {
		if r.interrupted.Load() {
			return done, io.ErrClosedPipe
		}
		full := r.written - ringBytes // the reader's count when there is no room
		room := r.await(&r.out.read, full) - full
		if room > ringBytes {
			return done, errGarbled
		}
		at := r.written % ringBytes
		n := copy(r.out.data[at:min(at+room, ringBytes)], p[done:])
		done, r.written = done+n, r.written+uint32(n)
		r.out.written.raiseTo(r.written)
	}
	return done, nil
}

// await returns a counter's value once that is no longer old, or the pipe is interrupted.
func (r *rings) await(c *counter, old uint32) uint32 {
	ready := func() bool { return c.bytes.Load() != old || r.interrupted.Load() }
	if !r.yielder.until(ready) {
		c.sleeper.until(ready, r.longestSleep)
	}
	return c.bytes.Load()
}

// CloseWrite leaves it to the end of the stream to tell the other end.
func (*rings) CloseWrite() error { return nil }

func (r *rings) interrupt() {
	r.inUse.RLock()
	defer r.inUse.RUnlock()
	if r.interrupted.Store(true); r.mapped != nil {
		r.in.written.sleeper.wake()
		r.out.read.sleeper.wake()
	}
}

func (r *rings) Close() error {
	r.interrupt()
	r.inUse.Lock()
	defer r.inUse.Unlock()
	mapped := r.mapped
	r.mapped = nil
	return unix.Munmap(mapped)
}
