package crane

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// liftsAhead is how many lifts for each working crane a ship asks the yard for at once. It asks again
// when fewer than that are left. Each discharge keeps a place in the yard, so it is small.
const liftsAhead = 2

// lifts is what a yard has said of a ship's containers.
type lifts struct {
	// given are those that no crane has announced yet, and awaited those asked for and not yet given.
	given   []*pb.Lift
	awaited int
	// moreToCome holds from its mooring until the yard has given the last.
	moreToCome bool
	// revised says that the total is not the ship's load, and unreported that no Progress has said so yet.
	revised, unreported bool
}

// awaitLifts leaves it to the yard to say when a ship that has just been moored is done.
func (w *shipWork) awaitLifts(inbox []core.Message) {
	for _, message := range inbox {
		if moored, is := message.Body.(*pb.Moored); is {
			w.jobs[moored.Call].boxes.moreToCome = w.cycles.hasYard
		}
	}
}

// askForLifts keeps a moored ship's cranes supplied.
func (w *shipWork) askForLifts(j *job, out *core.Output) {
	b, batch := j.boxes, liftsAhead*max(1, len(j.working))
	if b.moreToCome && b.awaited == 0 && len(b.given) < batch {
		wanted := w.newWanted.New()
		wanted.Call, wanted.Count, b.awaited = j.call.Id, int32(batch), batch
		sdk.Send(out, wanted)
	}
}

// takeLifts takes in the yard's answers, and reports whether one was a ship's last or changed its load.
func (w *shipWork) takeLifts(inbox []core.Message, out *core.Output) (changed bool, err error) {
	for i := range inbox {
		answer, is := inbox[i].Body.(*pb.LiftsGiven)
		if !is {
			continue
		}
		j := w.jobs[answer.Call]
		if j == nil || !j.boxes.moreToCome {
			return false, fmt.Errorf("%s gave lifts for call %q, which has asked for none", inbox[i].From, answer.Call)
		}
		if slices.ContainsFunc(answer.Lifts, func(lift *pb.Lift) bool { return uint(lift.GetZone()) >= uint(w.cycles.stacks) }) {
			return false, fmt.Errorf("%s gave a lift for call %q in a zone that does not exist", inbox[i].From, answer.Call)
		}
		b := j.boxes
		b.given, b.awaited, b.moreToCome = append(b.given, answer.Lifts...), max(0, b.awaited-len(answer.Lifts)), !answer.Last
		changed = changed || answer.Last
		if known := b.announced + int64(len(b.given)); known > b.total || answer.Last && known < b.total {
			b.total, b.revised, b.unreported, changed = known, true, true, true
			sdk.Send(out, &pb.LoadRevised{Call: answer.Call, Containers: known})
		}
	}
	return changed, nil
}

// take fills a job in with the first lift.
func (l *lifts) take(job *pb.Job) {
	lift := l.given[0]
	job.Container, job.Loading, job.Stack = lift.Container, lift.Loading, lift.Zone
	l.given = transport.DropFirst(l.given)
}
