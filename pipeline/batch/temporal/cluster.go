// Package temporal runs a batch on workers that a Temporal cluster coordinates.
//
// The cluster sees only where the batch is and which run is meant. The list of runs,
// their inputs and their results go through the batch's output: a folder that every
// machine sees under the same path, or an S3 bucket.
package temporal

import (
	"cmp"
	"context"
	"crypto/tls"
	"crypto/x509"
	"fmt"
	"log/slog"
	"os"
	"time"

	"go.temporal.io/sdk/client"
	"go.temporal.io/sdk/log"

	"github.com/emplace-geo/emplace/internal/fault"
)

// DefaultHeartbeat is a cluster's Heartbeat unless it says otherwise.
const DefaultHeartbeat = time.Minute

// Cluster says how to reach Temporal. Only Address is required.
type Cluster struct {
	// Address is HOST:PORT.
	Address string
	// Namespace is "default", and Queue "emplace", if empty.
	Namespace, Queue string
	// Heartbeat is how long a worker may be silent before its run goes to another. Only [Run] uses it.
	Heartbeat time.Duration
	// TLS is implied by any of the settings below it.
	TLS bool
	// CAFile holds the authorities to trust in place of the system's, as PEM.
	CAFile string
	// CertFile and KeyFile identify this client, as PEM.
	CertFile, KeyFile string
	APIKey            string
}

const dialPatience = 15 * time.Second

func (c Cluster) queue() string { return cmp.Or(c.Queue, "emplace") }

func (c Cluster) dial(ctx context.Context, logger *slog.Logger) (client.Client, error) {
	security, err := c.tls()
	if err != nil {
		return nil, err
	}
	options := client.Options{
		HostPort: c.Address, Namespace: c.Namespace,
		ConnectionOptions: client.ConnectionOptions{TLS: security},
		Logger:            log.NewStructuredLogger(slog.New(warningsOnly{logger.Handler()})),
	}
	if c.APIKey != "" {
		options.Credentials = client.NewAPIKeyStaticCredentials(c.APIKey)
	}
	ctx, cancel := context.WithTimeout(ctx, dialPatience)
	defer cancel()
	connection, err := client.DialContext(ctx, options)
	if err != nil {
		return nil, fmt.Errorf("cannot reach Temporal at %s; check the address and the TLS settings: %w", c.Address, err)
	}
	return connection, nil
}

func (c Cluster) tls() (*tls.Config, error) {
	if !c.TLS && c.CAFile == "" && c.CertFile == "" && c.KeyFile == "" && c.APIKey == "" {
		return nil, nil
	}
	config := &tls.Config{MinVersion: tls.VersionTLS12}
	if c.CAFile != "" {
		authorities, err := os.ReadFile(c.CAFile)
		config.RootCAs = x509.NewCertPool()
		if err != nil || !config.RootCAs.AppendCertsFromPEM(authorities) {
			return nil, fault.Studyf("--tls-ca: %s is not a readable file of PEM certificates", c.CAFile)
		}
	}
	if c.CertFile != "" || c.KeyFile != "" {
		identity, err := tls.LoadX509KeyPair(c.CertFile, c.KeyFile)
		if err != nil {
			return nil, fault.Studyf("--tls-cert and --tls-key must name a PEM certificate and its key: %w", err)
		}
		config.Certificates = []tls.Certificate{identity}
	}
	return config, nil
}

// warningsOnly drops the SDK's running commentary.
type warningsOnly struct{ slog.Handler }

func (h warningsOnly) Enabled(ctx context.Context, level slog.Level) bool {
	return level >= slog.LevelWarn && h.Handler.Enabled(ctx, level)
}

func (h warningsOnly) WithAttrs(attributes []slog.Attr) slog.Handler {
	return warningsOnly{h.Handler.WithAttrs(attributes)}
}

func orSilent(logger *slog.Logger) *slog.Logger { return cmp.Or(logger, slog.New(slog.DiscardHandler)) }
