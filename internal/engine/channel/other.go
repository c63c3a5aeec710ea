//go:build !linux

package channel

import (
	"errors"
	"os"
)

// Only Linux has the shared memory. Elsewhere the quickest channel is the socket.

type offeredMemory struct {
	file  *os.File
	path  string
	token []byte
}

func offerMemory() (*offeredMemory, error)    { return nil, errors.ErrUnsupported }
func (*offeredMemory) open() (pipe, error)    { return nil, errors.ErrUnsupported }
func openMemory(string, []byte) (pipe, error) { return nil, errors.ErrUnsupported }
