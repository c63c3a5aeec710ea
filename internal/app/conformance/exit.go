package conformance

import (
	"context"
	"errors"
	"fmt"
	"net"
	"time"

	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials/insecure"

	pb "github.com/quaytwin/quaytwin/proto"
)

// exitLimit is longer than the second after which a host kills, so that a busy machine fails no sound plugin.
const exitLimit = 3 * time.Second

// checkExitWithStream ends the stream, and leaves standard input open.
func (t *pluginTest) checkExitWithStream(ctx context.Context) (string, error) {
	p, err := t.startBare(ctx)
	if err != nil {
		return "", err
	}
	defer p.end()
	dial := func(ctx context.Context, _ string) (net.Conn, error) {
		return new(net.Dialer).DialContext(ctx, p.network, p.address)
	}
	conn, err := grpc.NewClient("passthrough:///localhost",
		grpc.WithContextDialer(dial), grpc.WithNoProxy(), grpc.WithTransportCredentials(insecure.NewCredentials()))
	if err != nil {
		return "", err
	}
	defer conn.Close()
	stream, err := pb.NewComponentClient(conn).Run(p.life)
	if err != nil {
		return "", err
	}
	sendErr := stream.Send(&pb.Request{Serial: 1, Kind: &pb.Request_Describe{Describe: &pb.Describe{}}})
	_, recvErr := stream.Recv()
	if err := errors.Join(sendErr, recvErr, stream.CloseSend()); err != nil {
		return "", fmt.Errorf("it does not describe itself a second time: %w", err)
	}
	switch {
	case !p.exitsWithin(exitLimit):
		return "", fmt.Errorf("it is still running %v after its stream has ended", exitLimit)
	case !p.cmd.ProcessState.Success():
		return "", fmt.Errorf("it ends with %s when its stream does, and not with status 0", p.cmd.ProcessState)
	}
	return "it exits when its stream ends", nil
}

// checkExitWithHost imitates a host that dies before it has connected. The plugin can only tell that
// from the end of its standard input.
func (t *pluginTest) checkExitWithHost(ctx context.Context) (string, error) {
	p, err := t.startBare(ctx)
	if err != nil {
		return "", err
	}
	defer p.end()
	if err := p.stdin.Close(); err != nil {
		return "", err
	}
	if !p.exitsWithin(exitLimit) {
		return "", fmt.Errorf("it is still running %v after the end of its standard input, which means that the host has gone", exitLimit)
	}
	return "it exits when its host has gone", nil
}
