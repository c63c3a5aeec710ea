// Package wire is what the two ends of a plugin's stream share: the handshake, the limits, and
// the conversions between the clock's types and the protocol's.
//
// A function named Encode… goes from the clock's type to the protocol's, and Decode… goes back.
package wire

import (
	"context"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	pb "github.com/quaytwin/quaytwin/proto"
)

const (
	// Version is the version of the plugin protocol. Both ends must speak the same one.
	Version = 1
	// CookieKey is the environment variable by which a plugin knows that a host started it.
	CookieKey = "QUAYTWIN_PLUGIN"
	// CookieValue is the value of [CookieKey]. It is no secret.
	CookieValue = "component"
	// MaxBytes is the size of the largest request or reply.
	MaxBytes = 256 << 20

	// window is the size of HTTP/2's flow-control windows. Left to itself gRPC tunes them with
	// pings, which on a stream of small exchanges add a round trip to nearly every one.
	window = 4 << 20
)

// Handshake is go-plugin's form of the version and the cookie.
func Handshake() plugin.HandshakeConfig {
	return plugin.HandshakeConfig{ProtocolVersion: Version, MagicCookieKey: CookieKey, MagicCookieValue: CookieValue}
}

// Plugins is the one service that a process offers. The host, which serves nothing, passes nil.
func Plugins(server pb.ComponentServer) plugin.PluginSet {
	return plugin.PluginSet{PluginName: &service{server: server}}
}

// PluginName is the name under which go-plugin dispenses a [pb.ComponentClient].
const PluginName = "component"

type service struct {
	plugin.NetRPCUnsupportedPlugin
	server pb.ComponentServer
}

func (s *service) GRPCServer(_ *plugin.GRPCBroker, server *grpc.Server) error {
	pb.RegisterComponentServer(server, s.server)
	return nil
}

func (*service) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return pb.NewComponentClient(conn), nil
}

// NewServer makes a plugin's gRPC server, with the protocol's limits.
func NewServer(options []grpc.ServerOption) *grpc.Server {
	return grpc.NewServer(append(options,
		grpc.MaxRecvMsgSize(MaxBytes), grpc.MaxSendMsgSize(MaxBytes),
		grpc.StaticStreamWindowSize(window), grpc.StaticConnWindowSize(window),
	)...)
}

// DialOptions gives the host's connection the protocol's limits.
func DialOptions() []grpc.DialOption {
	return []grpc.DialOption{
		grpc.WithDefaultCallOptions(grpc.MaxCallRecvMsgSize(MaxBytes), grpc.MaxCallSendMsgSize(MaxBytes)),
		grpc.WithStaticStreamWindowSize(window), grpc.WithStaticConnWindowSize(window),
	}
}
