// Package channel carries a plugin's requests and replies more quickly than its gRPC stream does.
//
// The host offers shared memory and a Unix socket with its first request, and the plugin's reply says
// which it has opened, if either. [Host] and [Plugin] wrap the two ends of the stream, and change over
// by themselves. The stream stays open: its end is how each side learns that the other has gone.
package channel

import (
	"fmt"
	"io"
	"os"
	"strings"

	pb "github.com/quaytwin/quaytwin/proto"
)

// Variable is the environment variable that names the quickest channel that a host may offer.
const Variable = "QUAYTWIN_CHANNEL"

// Quickest reads [Variable].
func Quickest() (pb.Channel, error) {
	name := os.Getenv(Variable)
	if name == "" {
		return pb.Channel_CHANNEL_MEMORY, nil
	}
	if number, known := pb.Channel_value["CHANNEL_"+strings.ToUpper(name)]; known {
		return pb.Channel(number), nil
	}
	return 0, fmt.Errorf("%s is %q; set it to memory, socket or stream", Variable, name)
}

// A pipe carries bytes both ways, for one goroutine at a time. Any goroutine may close it.
type pipe interface {
	io.ReadWriteCloser
	// CloseWrite tells the other end that nothing more will come, if the pipe has a way to.
	CloseWrite() error
	// interrupt ends all waiting, now and later. What has arrived may still be read.
	interrupt()
}
