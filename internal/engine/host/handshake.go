package host

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net/netip"
	"regexp"
	"strconv"
	"sync/atomic"

	"github.com/quaytwin/quaytwin/internal/engine/wire"
)

// handshakeLine matches go-plugin's handshake, such as 1|1|unix|/tmp/socket|grpc, also where an
// unfinished line of other output comes before it. The group is the protocol's version.
var handshakeLine = regexp.MustCompile(`1\|(\d{1,9})\|\w+\|.*`)

// longestHandshake is how much of an unfinished line is held back in case it is the handshake.
const longestHandshake = 4096

// handshake receives a plugin's standard output, and passes only the handshake line to go-plugin.
// go-plugin would take the first line for it, so a plugin could not print anything before.
type handshake struct {
	reader  *io.PipeReader
	writer  *io.PipeWriter
	rest    *tail
	pending []byte
	found   atomic.Pointer[string]
}

func (h *handshake) init(rest *tail) {
	h.reader, h.writer = io.Pipe()
	h.rest = rest
}

func (h *handshake) Write(p []byte) (int, error) {
	h.pending = append(h.pending, p...)
	for h.line() == "" {
		end := bytes.IndexByte(h.pending, '\n') + 1
		if end == 0 {
			h.release(max(0, len(h.pending)-longestHandshake))
			return len(p), nil
		}
		match := handshakeLine.FindIndex(h.pending[:end])
		if match == nil {
			h.release(end)
			continue
		}
		line := string(bytes.TrimSpace(h.pending[match[0]:end]))
		h.pending = append(h.pending[:match[0]], h.pending[end:]...)
		h.found.Store(&line)
		if _, err := io.WriteString(h.writer, line+"\n"); err != nil {
			return 0, err
		}
	}
	h.release(len(h.pending))
	return len(p), nil
}

// release passes on the first n pending bytes as ordinary output.
func (h *handshake) release(n int) {
	h.rest.add(h.pending[:n])
	h.pending = h.pending[n:]
}

// close says that the output has ended.
func (h *handshake) close() {
	h.release(len(h.pending))
	_ = h.writer.Close() // always nil
}

// line is the handshake, or empty if none has come.
func (h *handshake) line() string {
	if line := h.found.Load(); line != nil {
		return *line
	}
	return ""
}

// whyRefused explains why go-plugin refused a handshake.
func whyRefused(line string, err error) error {
	version, _ := strconv.Atoi(handshakeLine.FindStringSubmatch(line)[1]) // at most nine digits
	if version == wire.Version {
		return fmt.Errorf("cannot use its handshake %q: %w", line, err)
	}
	return &VersionError{Plugin: version}
}

// A VersionError says that a plugin speaks another version of the protocol than the host.
type VersionError struct{ Plugin int }

func (e *VersionError) Error() string {
	older := "the plugin"
	if e.Plugin > wire.Version {
		older = "quaytwin"
	}
	return fmt.Sprintf("it speaks version %d of the plugin protocol and this quaytwin speaks version %d; upgrade %s",
		e.Plugin, wire.Version, older)
}

// checkLocal refuses an address on another machine: the stream is neither encrypted nor signed.
func checkLocal(network, address string) error {
	if network != "tcp" {
		return nil
	}
	if at, err := netip.ParseAddrPort(address); err != nil || !at.Addr().IsLoopback() {
		return errors.New("a plugin must listen on a loopback address, such as 127.0.0.1")
	}
	return nil
}
