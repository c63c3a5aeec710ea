package channel

import (
	"errors"
	"net"
	"time"
)

// A socket is a pipe over a Unix socket.
type socket struct{ *net.UnixConn }

func acceptSocket(listener *net.UnixListener) (pipe, error) {
	if err := listener.SetDeadline(time.Now().Add(acceptLimit)); err != nil {
		return nil, err
	}
	return newSocket(listener.AcceptUnix())
}

func dialSocket(path string) (pipe, error) {
	if path == "" {
		return nil, errors.ErrUnsupported
	}
	return newSocket(net.DialUnix("unix", nil, &net.UnixAddr{Name: path}))
}

func newSocket(conn *net.UnixConn, err error) (pipe, error) {
	if err != nil {
		return nil, err
	}
	return &socket{conn}, nil
}

func (s *socket) interrupt() {
	// These fail only on a socket that has ended already.
	_ = s.CloseRead()
	_ = s.SetWriteDeadline(time.Now())
}
