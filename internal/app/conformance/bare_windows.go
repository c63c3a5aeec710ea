package conformance

import "os/exec"

// inOwnGroup does nothing, for Windows has no groups to kill.
func inOwnGroup(*exec.Cmd) (killGroup func()) { return func() {} }
