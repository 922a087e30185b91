package main

import (
	"errors"

	"github.com/spf13/cobra"

	"github.com/emplace-geo/emplace/cmd/emplace/internal/console"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/pipeline/batch"
	"github.com/emplace-geo/emplace/pipeline/batch/temporal"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

func (a *app) batchCommand() *cobra.Command {
	var (
		flags   runFlags
		options batch.Options
		cluster temporal.Cluster
	)
	cmd := &cobra.Command{
		Use:   "batch STUDY.yaml...",
		Short: "Run many studies or scenarios, each into its own folder, with one summary",
		Example: "  emplace batch counties/*.yaml --out nightly\n" +
			"  emplace batch study.yaml --sweep stages.sites.count=4,6,8 --out s3://bucket/sweep --temporal temporal.internal:7233",
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: completeStudies,
		RunE: func(cmd *cobra.Command, studies []string) (err error) {
			if options.Jobs < 0 || flags.Out == "" {
				return fault.Studyf("--out must name a folder or s3://BUCKET/PREFIX, and --jobs cannot be negative")
			}
			if options.Options, err = a.options(&flags); err != nil {
				return err
			}
			var outcomes []manifest.Outcome
			if cluster.Address == "" {
				outcomes, err = batch.Run(cmd.Context(), studies, options)
			} else {
				outcomes, err = temporal.Run(cmd.Context(), withAPIKey(cluster), studies, options)
			}
			if outcomes != nil && flags.json {
				return errors.Join(err, console.JSON(a.console, outcomes))
			}
			a.console.Batch(outcomes)
			return err
		},
	}
	flags.addStudy(cmd)
	addCluster(cmd, &cluster)
	cmd.Flags().StringVar(&flags.Out, "out", "", "a `folder`, or s3://BUCKET/PREFIX")
	cmd.Flags().StringArrayVar(&options.Sweeps, "sweep", nil, "run each value of a key, as `KEY=a,b,c`; several sweeps give every combination")
	cmd.Flags().IntVar(&options.Jobs, "jobs", 0, "how many runs go on at once (default: one for each thread, or all that the workers take)")
	cmd.Flags().DurationVar(&cluster.Heartbeat, "heartbeat-timeout", temporal.DefaultHeartbeat, "how long a worker may be silent before its run goes to another")
	_ = cmd.MarkFlagRequired("out") // the flag is declared just above
	return cmd
}
