package channel

import (
	"bytes"
	"errors"
	"io"
	"math"
	"math/rand/v2"
	"net"
	"path/filepath"
	"testing"

	pb "github.com/quaytwin/quaytwin/proto"
)

func newOffer(t *testing.T) *offeredMemory {
	t.Helper()
	offer, err := offerMemory()
	must(t, err)
	t.Cleanup(func() { must(t, offer.file.Close()) })
	return offer
}

// bothEnds opens shared memory on which count bytes have passed each way already.
func bothEnds(t *testing.T, count uint32) (host, plugin *rings) {
	t.Helper()
	offer := newOffer(t)
	hostEnd, err := offer.open()
	must(t, err)
	pluginEnd, err := openMemory(offer.path, offer.token)
	must(t, err)
	t.Cleanup(func() { must(t, errors.Join(hostEnd.Close(), pluginEnd.Close())) })
	host, plugin = hostEnd.(*rings), pluginEnd.(*rings)
	for _, end := range []*rings{host, plugin} {
		end.read, end.written = count, count
		end.in.read.raiseTo(count)
		end.out.written.raiseTo(count)
	}
	return host, plugin
}

func TestBytesArriveAsSentWhileTheCountsOverflow(t *testing.T) {
	host, plugin := bothEnds(t, math.MaxUint32-ringBytes-7)
	random := rand.NewChaCha8([32]byte{})
	for _, size := range []int{1, ringBytes - 1, ringBytes, ringBytes + 1, 3, 9*ringBytes + 5} {
		sent, got, written := make([]byte, size), make([]byte, size), make(chan error)
		_, _ = random.Read(sent)
		go func() { _, err := host.Write(sent); written <- err }()
		_, err := io.ReadFull(plugin, got)
		if must(t, errors.Join(err, <-written)); !bytes.Equal(got, sent) {
			t.Fatalf("%d bytes arrived changed", size)
		}
	}
}

// FuzzOverwrittenMemory gives the other end's counts any values.
func FuzzOverwrittenMemory(f *testing.F) {
	f.Add(uint32(0), uint32(ringBytes+1), uint32(1))
	f.Add(uint32(5), uint32(4), uint32(math.MaxUint32))
	f.Add(uint32(math.MaxUint32), uint32(9), uint32(math.MaxUint32-ringBytes+1))
	f.Fuzz(func(t *testing.T, count, written, read uint32) {
		host, _ := bothEnds(t, count)
		host.in.written.raiseTo(written)
		host.out.read.raiseTo(read)
		if unread := count - read; unread != ringBytes { // a full ring would wait
			if _, err := host.Write([]byte{1}); errors.Is(err, errGarbled) != (unread > ringBytes) {
				t.Errorf("with %d bytes unread, a write gives %v", unread, err)
			}
		}
		host.interrupt()
		n, err := host.Read(make([]byte, 2*ringBytes))
		if arrived := written - count; errors.Is(err, errGarbled) != (arrived > ringBytes) || uint32(n) > arrived {
			t.Errorf("with %d bytes arrived, a read gives %d and %v", arrived, n, err)
		}
	})
}

func TestTheMemoryCannotBeShortened(t *testing.T) {
	if newOffer(t).file.Truncate(0) == nil {
		t.Error("it was")
	}
}

func TestAPluginTakesTheQuickestChannelInReach(t *testing.T) {
	memory, socket := newOffer(t), filepath.Join(t.TempDir(), "s")
	listener, err := net.Listen("unix", socket)
	must(t, err)
	defer listener.Close()
	for want, offer := range map[pb.Channel]*pb.Offer{
		pb.Channel_CHANNEL_MEMORY: {Socket: socket, Memory: memory.path, MemoryToken: memory.token},
		pb.Channel_CHANNEL_SOCKET: {Socket: socket, Memory: newOffer(t).path, MemoryToken: memory.token},
		pb.Channel_CHANNEL_STREAM: {Socket: socket + "-gone", Memory: socket + "-gone", MemoryToken: memory.token},
	} {
		opened, got := open(offer)
		if got != want {
			t.Errorf("it took %s, want %s", got, want)
		}
		if opened != nil {
			must(t, opened.Close())
		}
	}
}

func TestYieldingPausesLongerWhileTheCoresStayBusy(t *testing.T) {
	var y yielder
	for range 3 {
		y.pauseFrom(0)
	}
	if y.resumeAt != 4*shortestPause {
		t.Errorf("the third pause is %v", y.resumeAt)
	}
	y.waits = fewWaits + 1
	if y.pauseFrom(0); y.resumeAt != shortestPause {
		t.Errorf("after many quick waits the pause is %v", y.resumeAt)
	}
}
