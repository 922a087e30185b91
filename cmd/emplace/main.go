// Command emplace runs location studies: where unwanted facilities harm protected areas
// least, who should carpool with whom, and where to open against competitors.
package main

import (
	"context"
	"fmt"
	"io"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/spf13/cobra"

	"github.com/emplace-geo/emplace/cmd/emplace/internal/console"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/parallel"
	"github.com/emplace-geo/emplace/pipeline"
)

// patience is how long work may take to wind up after a signal. Leaving sooner is
// safe, as publishing survives a kill; it only forgoes failed.json.
const patience = 3 * time.Second

func main() {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, func() {
		stop() // a second signal ends the process at once
		time.Sleep(patience)
		os.Exit(pipeline.ExitInterrupted)
	})
	os.Exit(execute(ctx, os.Args[1:], os.Stdout, os.Stderr))
}

// app is what the commands share.
type app struct {
	log     string
	quiet   bool
	console *console.Console
	// started is set once the command line has been accepted.
	started bool
}

func execute(ctx context.Context, args []string, stdout, stderr io.Writer) int {
	a := &app{console: console.New(stdout, stderr, false, false)}
	root := a.root(stdout, stderr)
	root.SetArgs(args)
	err := parallel.Safely(func() error {
		cmd, err := root.ExecuteContextC(ctx)
		if err != nil && !a.started {
			return fault.Studyf("%w; see `%s --help`", err, cmd.CommandPath())
		}
		return err
	})
	code := pipeline.ExitCode(err)
	if err != nil {
		a.console.Fail(err, code)
	}
	return code
}

func (a *app) root(stdout, stderr io.Writer) *cobra.Command {
	root := &cobra.Command{
		Use:   "emplace",
		Short: "Location studies on real maps, with a bound",
		Long: "emplace runs location studies on real maps, and says how far from the best each answer can be.\n\n" +
			"Try `emplace demo`, then start a study of your own with `emplace init KIND`.",
		SilenceUsage:  true,
		SilenceErrors: true,
		PersistentPreRunE: func(cmd *cobra.Command, _ []string) error {
			if a.log != "text" && a.log != "json" {
				return fmt.Errorf("--log takes text or json, not %q", a.log)
			}
			a.console = console.New(stdout, stderr, a.log == "json", a.quiet)
			err := cmd.ValidateRequiredFlags()
			a.started = err == nil
			return err
		},
	}
	root.PersistentFlags().StringVar(&a.log, "log", "text", "the format of the log on standard error: text or json")
	root.PersistentFlags().BoolVarP(&a.quiet, "quiet", "q", false, "log nothing but an error")
	root.AddCommand(a.commands()...)
	root.SetOut(stdout)
	root.SetErr(stderr)
	return root
}

func (a *app) commands() []*cobra.Command {
	return []*cobra.Command{
		a.runCommand(),
		a.checkCommand(),
		a.demoCommand(),
		initCommand(),
		a.inspectCommand(),
		a.convertCommand(),
		a.verifyCommand(),
		generateCommand(),
		a.batchCommand(),
		a.workerCommand(),
		schemaCommand(),
		versionCommand(),
	}
}

// exactly checks the arguments, naming the first one that is missing.
func exactly(names ...string) cobra.PositionalArgs {
	return func(_ *cobra.Command, args []string) error {
		switch {
		case len(args) < len(names):
			return fmt.Errorf("give the %s", names[len(args)])
		case len(args) > len(names):
			return fmt.Errorf("the argument %q is one too many", args[len(names)])
		}
		return nil
	}
}
