package temporal_test

import (
	"context"
	"log"

	"github.com/emplace-geo/emplace/pipeline"
	"github.com/emplace-geo/emplace/pipeline/batch"
	"github.com/emplace-geo/emplace/pipeline/batch/temporal"
	"github.com/emplace-geo/emplace/stages/all"
)

// One program is both the worker and the submitter here. It needs a Temporal server.
func Example() {
	ctx, stop := context.WithCancel(context.Background())
	defer stop()
	cluster, options := temporal.Cluster{Address: "127.0.0.1:7233"}, pipeline.Options{Kinds: all.Kinds(), Out: "nightly"}
	go func() { log.Print(temporal.Work(ctx, cluster, 1, options)) }()
	outcomes, err := temporal.Run(ctx, cluster, []string{"kent.yaml", "sussex.yaml"}, batch.Options{Options: options})
	log.Print(len(outcomes), err)
}
