package twin

import "sync"

// HeapFloor makes the garbage collector wait for some 8 MB of garbage. A run by the container holds
// almost nothing and makes messages by the million, so it would otherwise collect every few
// milliseconds, at a third of its time. The bytes are never touched, and take no memory themselves.
//
// A higher floor slows short runs down, since the system charges for each page that garbage first fills.
var HeapFloor = sync.OnceValue(func() []byte { return make([]byte, 8<<20) })
