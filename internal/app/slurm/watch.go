package slurm

import (
	"context"
	"fmt"
	"time"
)

// A watch is what one process knows of an array.
type watch struct {
	*Array
	tasks []task
	told  map[string]bool
}

type task struct {
	// tries counts the times that this process has submitted it, last in job.
	tries int
	job   string
	// state is the last that squeue gave for it in that job.
	state       string
	alive, done bool
}

func (w *watch) follow(ctx context.Context) error {
	began, answered := time.Now(), time.Time{}
	for ctx.Err() == nil {
		queue, err := w.queue(ctx)
		switch {
		case ctx.Err() != nil:
		case err == nil:
			answered = time.Now()
			if over, err := w.step(ctx, queue); over || err != nil {
				return err
			}
		case time.Since(answered) > patience:
			return err
		default:
			w.sayOnce("warning: %v; trying again for %.0f minutes", err, patience.Minutes())
		}
		select {
		case <-ctx.Done():
		case <-time.After(min(max(time.Since(began)/10, shortestPause), longestPause)):
		}
	}
	return context.Cause(ctx)
}

// step submits what is due. It surveys the work after the queue was read: the other way round, a
// task that finished in between would seem lost.
func (w *watch) step(ctx context.Context, queue []listing) (over bool, err error) {
	w.note(queue)
	var due, lost []int
	busy := false
	for i, done := range w.Survey() {
		t := &w.tasks[i]
		switch t.done = done; {
		case t.alive:
			busy = true
		case t.done:
		case t.tries > w.Retries:
			lost = append(lost, i+1)
			w.sayOnce("task %d %s; giving it up", i+1, t.howItEnded())
		default:
			due = append(due, i+1)
		}
	}
	if len(due) > 0 {
		return false, w.start(ctx, due)
	}
	if busy {
		return false, nil
	}
	return true, w.lostError(lost)
}

// note takes in what the queue says.
func (w *watch) note(queue []listing) {
	for i := range w.tasks {
		w.tasks[i].alive = false
	}
	for _, l := range queue {
		if l.task < 1 || l.task > len(w.tasks) {
			continue
		}
		t := &w.tasks[l.task-1]
		if l.job == t.job {
			t.state = l.state
		}
		// One that is COMPLETING has ended, but a faulty node can keep it in that state for hours.
		t.alive = t.alive || (l.alive() && (!t.done || l.state != "COMPLETING"))
		if l.alive() && t.tries == 0 {
			w.sayOnce("taking up Slurm job %s, which is still in the queue", l.job)
		}
		if l.state == "PENDING" && l.reason != "None" {
			w.sayOnce("tasks are waiting, for the reason %s", l.reason)
		}
	}
}

func (w *watch) start(ctx context.Context, due []int) error {
	job, err := w.submit(ctx, due)
	if err != nil {
		return err
	}
	for _, number := range due {
		t := &w.tasks[number-1]
		if t.tries > 0 {
			w.Say("task %d %s; submitting it again (%d of %d)", number, t.howItEnded(), t.tries, w.Retries)
		}
		*t = task{tries: t.tries + 1, job: job}
	}
	w.Say("submitted Slurm job %s, with tasks %s", job, Ranges(due))
	return nil
}

func (w *watch) sayOnce(format string, args ...any) {
	if text := fmt.Sprintf(format, args...); !w.told[text] {
		w.told[text] = true
		w.Say("%s", text)
	}
}
