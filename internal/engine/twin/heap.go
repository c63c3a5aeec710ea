package twin

import "sync"

// HeapFloor makes the garbage collector wait for some 24 MB of garbage. A run by the container holds
// almost nothing and makes messages by the million, so it would otherwise collect every few
// milliseconds, at a third of its time. The bytes are never touched, and take no memory themselves.
var HeapFloor = sync.OnceValue(func() []byte { return make([]byte, 24<<20) })
