package host

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// keepVariable tells a plugin, before it starts, whether more runs may follow.
const keepVariable = "QUAYTWIN_KEEP"

// A keeper holds plugin processes between runs. Each has forgotten its last run. A nil keeper holds none.
type keeper struct {
	mu sync.Mutex
	// idle has the processes by their command's key. It is nil once the keeper has ended.
	idle map[string][]*link
}

type keeperKey struct{}

// Keep returns a context under which closing a renewable plugin keeps its process, and launching the
// same command takes it up again. end ends the processes that are left. Inside another Keep it does nothing.
func Keep(ctx context.Context) (_ context.Context, end func()) {
	if keeperOf(ctx) != nil {
		return ctx, func() {}
	}
	k := &keeper{idle: map[string][]*link{}}
	return context.WithValue(ctx, keeperKey{}, k), k.end
}

func keeperOf(ctx context.Context) *keeper {
	k, _ := ctx.Value(keeperKey{}).(*keeper)
	return k
}

// announcement is the value of keepVariable.
func (k *keeper) announcement() string {
	if k == nil {
		return "0"
	}
	return "1"
}

// key is the same for commands whose processes can stand in for each other.
func (c Command) key() string { return fmt.Sprintf("%q %q %q %d", c.Args, c.Dir, c.SHA256, c.Timeout) }

// take gives a kept process to a run, or nil if a new one is needed.
func (k *keeper) take(ctx context.Context, command Command) (*link, core.Spec) {
	if k == nil || ctx.Err() != nil {
		return nil, core.Spec{}
	}
	for l := k.pop(command.key()); l != nil; l = k.pop(command.key()) {
		l.attach(ctx)
		l.child.output.clear()
		if command.checkPins() == nil {
			if spec, err := l.describe(0); err == nil {
				return l, spec
			}
		}
		_ = l.close() // it died while it waited, or its files have changed, which a new launch reports
	}
	return nil, core.Spec{}
}

func (k *keeper) pop(key string) (l *link) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if n := len(k.idle[key]); n > 0 {
		l, k.idle[key] = k.idle[key][n-1], k.idle[key][:n-1]
	}
	return l
}

// push reports false if the keeper has ended.
func (k *keeper) push(key string, l *link) bool {
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.idle != nil {
		k.idle[key] = append(k.idle[key], l)
	}
	return k.idle != nil
}

func (k *keeper) end() {
	k.mu.Lock()
	idle := k.idle
	k.idle = nil
	k.mu.Unlock()
	var all sync.WaitGroup
	for _, links := range idle {
		for _, l := range links {
			all.Go(func() { _ = l.close() }) // its runs are over, and their replies were checked
		}
	}
	all.Wait()
}

// attach makes the process end with a run's context, until detach.
func (l *link) attach(ctx context.Context) {
	l.caller = ctx
	l.detach = context.AfterFunc(ctx, func() { l.end(context.Cause(ctx)) })
}

// release ends the session's run. Its process is kept if it renews itself, and is otherwise closed.
func (s *session) release() error {
	if s.released {
		return nil
	}
	s.released = true
	l := s.link
	defer l.detach()
	if !l.renewable || l.life.Err() != nil || l.turn.Load()%2 == 1 {
		return l.close()
	}
	reply, err := l.exchange(&pb.Request{Kind: &pb.Request_Renew{Renew: &pb.Renew{}}})
	switch {
	case errors.Is(err, errExtraReply):
		return err
	case reply.GetRenewed() != nil && l.detach() && s.command.keeper.push(s.command.key(), l):
		return nil
	}
	return l.close()
}
