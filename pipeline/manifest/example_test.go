package manifest_test

import (
	"fmt"
	"log"

	"github.com/emplace-geo/emplace/pipeline/manifest"
)

func ExampleRead() {
	run, err := manifest.Read("../testdata/version1/out")
	if err != nil {
		log.Panic(err)
	}
	for _, name := range run.Order {
		stage := run.Stages[name]
		fmt.Println(name, stage.Status, stage.Tables[stage.MainTable].Files["parquet"])
	}
	// Output:
	// dumps optimal dumps/sites.parquet
	// haul done haul/nearest.parquet
	// rides optimal rides/pools.parquet
	// depot optimal depot/sites.parquet
	// habits optimal habits/parameters.parquet
	// stores optimal stores/sites.parquet
	// entry optimal entry/sites.parquet
	// lots optimal lots/sites.parquet
	// rules optimal rules/sites.parquet
	// formats optimal formats/sites.parquet
	// queues optimal queues/front.parquet
}
