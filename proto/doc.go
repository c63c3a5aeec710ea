// Package pb holds the plugin protocol (plugin.proto) and the terminal's messages (the others).
// The .proto files are the reference; "task generate" makes the Go code from them.
//
// # Running ahead
//
// Step.alone is the first time at which another component may step. After a step, a plugin may take
// its next one unasked, with an empty inbox, and add the output to the same reply, as long as:
//
//   - the step sent no message, and
//   - its next is not in the past and is before alone.
//
// The host checks both, and hands the outputs to the clock one at a time, so the trace is the same
// however far a plugin runs ahead. It need not do so at all. sdk.Serve ends a reply once it has
// reached 256 steps, 1 MiB or 10 ms.
//
// If a step run ahead fails, the reply holds the earlier outputs and Stepped.failure. The host reports
// it at that step's time, or never if the run ends first. A process that dies or hangs while running
// ahead is reported at the time of the step that was asked for.
//
// # Groups
//
// A process may serve the components of a group. Request.member counts them from 0, in the order in
// which they step, and each is described, started and stepped as if it were alone. Step.alone is then
// the first time at which a component outside the group may step, or now if another one has mail.
//
// When a step leaves the instant quiet, the group may run on as the host's clock would, and give those
// steps in Stepped.ahead. It must stop before alone, and after a step that sends one of read_outside.
// It may stop sooner, or pause with more. The host routes every message again, and checks that each
// step is the one that its own clock comes to.
//
// # Breakdowns of vehicles and cranes
//
// These messages of proto/transport.proto carry out the rules for breakdowns.
//
//   - QuayCraneStatus, from the crane: To the truck model: a quay crane is down or repaired.
//   - MachineStatus, from the truck: A vehicle, a quay crane or a stack crane is down or repaired.
//   - Recall, from the policy: Take back these jobs, unless their pickup has begun.
//   - Recalled, from the truck: The answer, in the same instant: these jobs have no vehicle now, and
//     keep their turns.
//   - Withdrawn, from the truck: This job has ended undone. The crane model will announce its
//     container again.
//   - Recovered, from the truck: This container was taken off its vehicle and is in the stack.
//
// A transport policy may ignore them all. Withdrawn and Recovered are sent only after its first
// Recall, so a policy that wants recoveries sends one, even with no jobs, when it hears of a
// breakdown. Likewise, jobs are withdrawn only from a crane model that sets
// QuayCycles.takes_jobs_back.
//
// # Ending a plugin's process
//
// A plugin leads a process group of its own, so Ctrl-C reaches only the host. However a run ends, the
// host kills that group and removes the socket's directory. In case the host itself is killed, a
// sleeping /bin/sh named quaytwin-guard waits beside each plugin and does the same. On Linux the
// kernel also kills the plugin when the host dies.
//
// A process that a plugin moves out of its group is the plugin's to end. Windows has neither groups
// nor guards: the host kills the plugin alone, and a plugin whose host has died must exit by itself,
// as sdk.Serve does.
package pb
