package temporal

import (
	"context"
	"crypto/tls"
	"encoding/pem"
	"net"
	"net/http/httptest"
	"os"
	"path/filepath"
	"testing"

	"go.temporal.io/api/workflowservice/v1"
	"google.golang.org/grpc"
	"google.golang.org/grpc/credentials"
	"google.golang.org/grpc/metadata"

	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/pipeline"
)

type greeter struct {
	workflowservice.UnimplementedWorkflowServiceServer
	authorization chan []string
}

func (g *greeter) GetSystemInfo(ctx context.Context, _ *workflowservice.GetSystemInfoRequest) (*workflowservice.GetSystemInfoResponse, error) {
	g.authorization <- metadata.ValueFromIncomingContext(ctx, "authorization")
	return &workflowservice.GetSystemInfoResponse{}, nil
}

func TestTheAPIKeyGoesOverTLSToATrustedServer(t *testing.T) {
	// Only its certificate for 127.0.0.1 is wanted.
	donor := httptest.NewTLSServer(nil)
	donor.Close()
	authority := filepath.Join(t.TempDir(), "ca.pem")
	must.Do(os.WriteFile(authority, pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: donor.Certificate().Raw}), 0o666))
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must.Do(err)
	server := grpc.NewServer(grpc.Creds(credentials.NewTLS(&tls.Config{Certificates: donor.TLS.Certificates})))
	service := &greeter{authorization: make(chan []string, 1)}
	workflowservice.RegisterWorkflowServiceServer(server, service)
	go func() { _ = server.Serve(listener) }()
	defer server.Stop()

	cluster := Cluster{Address: listener.Addr().String(), APIKey: "k3y"}
	if _, err := cluster.dial(t.Context(), orSilent(nil)); err == nil || len(service.authorization) > 0 {
		t.Fatalf("the key went to a server that is not trusted: %v", err)
	}
	cluster.CAFile = authority
	connection, err := cluster.dial(t.Context(), orSilent(nil))
	must.Do(err)
	connection.Close()
	if got := <-service.authorization; len(got) != 1 || got[0] != "Bearer k3y" {
		t.Errorf("the server saw %q", got)
	}
	cluster.CertFile = authority
	if _, err := cluster.dial(t.Context(), orSilent(nil)); pipeline.ExitCode(err) != pipeline.ExitStudy {
		t.Errorf("a certificate without its key: %v", err)
	}
}
