package core

import (
	"fmt"
	"path"
	"runtime"
	"strings"
)

// maxFrames is how many calls of its stack a PanicError keeps.
const maxFrames = 16

// A PanicError is a panic that was recovered.
type PanicError struct {
	Value any
	// Stack has a line for each call that led to the panic, the innermost first. It holds no
	// addresses, so the same fault always gives the same text.
	Stack string
}

func (e *PanicError) Error() string { return fmt.Sprintf("panic: %v%s", e.Value, e.Stack) }

// Recover turns a panic into a [PanicError] in *err. It must be deferred.
//
// A panic can be recovered only in its own goroutine. So a component that starts goroutines defers
// Recover in each. It then returns that error or panics with it, which keeps the first stack.
func Recover(err *error) {
	switch value := recover().(type) {
	case nil:
	case *PanicError:
		*err = value
	default:
		*err = &PanicError{Value: value, Stack: stackOfPanic()}
	}
}

// Catch gives the error of f, or a [PanicError] if it panics.
func Catch(f func() error) (err error) {
	defer Recover(&err)
	return f()
}

func stackOfPanic() string {
	const ownFrames = 3 // Callers, stackOfPanic and Recover
	var callers [maxFrames]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(ownFrames, callers[:])])
	var stack strings.Builder
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); !strings.HasPrefix(frame.Function, "runtime.") {
			fmt.Fprintf(&stack, "\n  in %s (%s:%d)", path.Base(frame.Function), path.Base(frame.File), frame.Line)
		}
	}
	return stack.String()
}
