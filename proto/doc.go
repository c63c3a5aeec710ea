// Package pb holds the plugin protocol (plugin.proto) and the terminal's messages (the others).
// The .proto files are the reference; "task generate" makes the Go code from them.
//
// # Handshake
//
// The host starts the plugin's command. The program is looked up on PATH, or relative to the plugin's
// working directory where it has a slash. It inherits the host's environment without INFLUX_TOKEN and
// QUAYTWIN_TOKEN, and is also given:
//
//   - QUAYTWIN_PLUGIN: component. Without it, the program was started by hand.
//   - PLUGIN_PROTOCOL_VERSIONS: 1, the version of this protocol that the host speaks.
//   - PLUGIN_UNIX_SOCKET_DIR: A private directory for the socket. It is in TMPDIR, or in /tmp where
//     TMPDIR is longer than 65 bytes or holds | or a newline.
//
// The plugin listens, and prints and flushes one line on standard output:
//
//	1|1|unix|/tmp/plugin-dir123/plugin456|grpc
//
// The fields are go-plugin's version, this protocol's version, the network, the address and grpc. The
// network may also be tcp, with a loopback address. Where the versions differ, the host says which
// side to upgrade. It removes the socket once it has connected.
//
// Anything else that the plugin prints, before or after that line, is kept for an error message and is
// otherwise not shown.
//
// # The stream
//
// The host calls quaytwin.v1.Component/Run once. Each request has exactly one reply, which should
// repeat the request's serial. Without that, a reply too many is noticed only at the end of the run.
//
//   - describe is answered with spec, and comes first.
//   - start is answered with started. It comes once, with the settings, the files that they name, and
//     the seed.
//   - step is answered with stepped. It comes at the start of the run, and whenever the component has
//     mail or its next has come.
//   - onward is answered with stepped, and goes to a group that has paused.
//
// Any request may be answered with failure, which ends the run unless a fallback takes over. Its
// mistakes name settings by key, and the host adds the scenario's file and line. sdk.Serve turns a
// panic into a failure with the stack.
//
// A message's topic is the full name of its protobuf type. A message of a type that the host does not
// know is passed on as it is, so plugins can have messages of their own. Text must be UTF-8. Mail of a
// topic that a model defers waits for its next step, or else until the policies have decided. A policy
// that asks to read CraneReady is refused, because that message tells the future.
//
// Where a run begins with ships in port, their Call has underway, and their arrivals and berthings
// come in the first instant. A crane model must take underway.done off the load.
//
// The plugin exits when the stream ends. Its standard input is a pipe that the host never writes to,
// and the end of that input also means that the run is over or the host has gone. On Windows, poll it
// with PeekNamedPipe: a read that waits there holds up each library that looks at standard input as it
// loads, as numpy's do.
//
// # Quicker channels
//
// The first request may hold an Offer of a Unix socket and of shared memory. A plugin that ignores it
// keeps the stream. To take the socket, connect to it, and then answer on the stream with Reply.channel
// set. Every later request and reply is then a frame on the socket: its size in four bytes, the least
// significant first, and then its bytes. The host reports a further reply on the stream as a fault.
// Keep the stream open, and exit when either it or the socket ends.
//
// The shared memory is for sdk.Serve on Linux. It holds the same frames in two rings of bytes, which
// internal/engine/channel describes.
//
// # Several runs in one process
//
// Where more runs may follow, the host sets the variable QUAYTWIN_KEEP to 1. A plugin that can forget a
// run entirely may then set Reply.renewable with its spec. At the end of a run it is sent renew, and
// answers renewed. The next run begins with describe, on the same channel, and the serials count on.
// Any other plugin, and any group, is started anew for each run.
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
// step is the one that its own clock comes to. Where the host sets Step.sample_columns, the group may
// give its samples in Ahead.sample_columns, which is quicker to write and to read.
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
