package host

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"hash/maphash"
	"io"
	"iter"
	"os"

	"google.golang.org/protobuf/encoding/protowire"
	"google.golang.org/protobuf/proto"

	pb "github.com/quaytwin/quaytwin/proto"
)

// journalMemory is how much of a journal is held in memory. The rest goes to a temporary file.
const journalMemory = 1 << 20

// A journal keeps the requests that a plugin has answered, and a digest of each answer. If it cannot,
// as on a full disk, the run goes on, and only a restart fails. The zero value is ready to use.
type journal struct {
	recent []byte
	file   *os.File
	filed  int64
	lost   error
}

// An entry is one exchange.
type entry struct {
	request *pb.Request
	// The steps that the reply held, in Outputs and in Ahead.
	outputs, ahead uint32
	digest         uint64
}

// header precedes each request in a journal.
type header struct {
	Size, Outputs, Ahead uint32
	Digest               uint64
}

var digestSeed = maphash.MakeSeed()

// The numbers of Reply.stepped, Stepped.outputs and Stepped.ahead.
const steppedField, outputsField, aheadField = 3, 1, 4

// digestOf continues a digest, which starts at 0, with the steps in an encoded reply. It leaves out
// what may differ between two processes that do the same, such as how the steps are cut into replies.
func digestOf(digest uint64, reply []byte) uint64 {
	for number, stepped := range messagesIn(reply) {
		if number != steppedField {
			continue
		}
		for number, steps := range messagesIn(stepped) {
			if number == outputsField || number == aheadField {
				digest = maphash.Comparable(digestSeed, [2]uint64{digest, maphash.Bytes(digestSeed, steps)})
			}
		}
	}
	return digest
}

// messagesIn yields those fields of an encoded message that may be messages themselves.
func messagesIn(data []byte) iter.Seq2[protowire.Number, []byte] {
	return func(yield func(protowire.Number, []byte) bool) {
		for {
			number, kind, size := protowire.ConsumeField(data)
			if size < 0 {
				return
			}
			if kind == protowire.BytesType {
				_, _, tagSize := protowire.ConsumeTag(data)
				if value, _ := protowire.ConsumeBytes(data[tagSize:]); !yield(number, value) {
					return
				}
			}
			data = data[size:]
		}
	}
}

// add keeps an encoded request. stepped is from its reply, and may be nil.
func (j *journal) add(request []byte, stepped *pb.Stepped, digest uint64) {
	if j.lost != nil {
		return
	}
	// This is a header. binary.Append would write it by reflection, which is slow.
	for _, count := range []int{len(request), len(stepped.GetOutputs()), len(stepped.GetAhead().GetMembers())} {
		j.recent = binary.LittleEndian.AppendUint32(j.recent, uint32(count))
	}
	j.recent = binary.LittleEndian.AppendUint64(j.recent, digest)
	if j.recent = append(j.recent, request...); len(j.recent) >= journalMemory {
		j.lost = j.spill()
	}
}

func (j *journal) spill() (err error) {
	if j.file == nil {
		if j.file, err = os.CreateTemp("", "quaytwin-journal-"); err != nil {
			return err
		}
		// Without a name it cannot be left behind. Windows refuses, and leaves it to close.
		_ = os.Remove(j.file.Name())
	}
	if _, err := j.file.Write(j.recent); err != nil {
		j.close() // frees disk space for the run's results
		return err
	}
	j.filed, j.recent = j.filed+int64(len(j.recent)), j.recent[:0]
	return nil
}

func (j *journal) entries() iter.Seq2[entry, error] {
	return func(yield func(entry, error) bool) {
		if j.lost != nil {
			yield(entry{}, j.lost)
			return
		}
		in := bufio.NewReader(io.MultiReader(io.NewSectionReader(j.file, 0, j.filed), bytes.NewReader(j.recent)))
		for _, end := in.Peek(1); end != io.EOF; _, end = in.Peek(1) {
			if e, err := readEntry(in); !yield(e, err) || err != nil {
				return
			}
		}
	}
}

func readEntry(in io.Reader) (entry, error) {
	var h header
	if err := binary.Read(in, binary.LittleEndian, &h); err != nil {
		return entry{}, err
	}
	e, data := entry{&pb.Request{}, h.Outputs, h.Ahead, h.Digest}, make([]byte, h.Size)
	if _, err := io.ReadFull(in, data); err != nil {
		return e, err
	}
	return e, proto.Unmarshal(data, e.request)
}

func (j *journal) close() {
	if j.file != nil {
		_ = j.file.Close() // nothing in it is needed any more
		_ = os.Remove(j.file.Name())
		j.file = nil
	}
}
