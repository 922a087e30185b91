package main

import (
	"bufio"
	"encoding/json"
	"io"
	"net"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
	"testing"

	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/s3test"
	"github.com/emplace-geo/emplace/pipeline/manifest"
)

// startTemporal starts Temporal's development server on loopback, and returns the flags that reach it.
func startTemporal(t *testing.T) []string {
	program := os.Getenv("EMPLACE_TEMPORAL")
	if program == "" {
		t.Skip("run by make test-cluster")
	}
	free := must.Get(net.Listen("tcp", "127.0.0.1:0"))
	address := free.Addr().String()
	must.Do(free.Close())
	host, port, _ := strings.Cut(address, ":")
	server := exec.CommandContext(t.Context(), program, "server", "start-dev", "--headless", "--ip", host, "--port", port, "--namespace", "nightly",
		"--disable-config-file", "--disable-config-env")
	server.Env = append(os.Environ(), "TEMPORAL_VERSION_CHECK_DISABLED=1")
	output := must.Get(server.StdoutPipe())
	server.Stderr = server.Stdout
	if err := server.Start(); err != nil {
		t.Fatalf("%v; install Temporal's command-line program, or name it with TEMPORAL", err)
	}
	t.Cleanup(func() { _ = server.Wait() })
	// It prints its address once it is ready.
	var said []string
	for lines := bufio.NewScanner(output); lines.Scan(); said = append(said, lines.Text()) {
		if strings.Contains(lines.Text(), "Server:") {
			go func() { _, _ = io.Copy(io.Discard, output) }()
			return []string{"--temporal", address, "--namespace", "nightly"}
		}
	}
	t.Fatalf("the server did not start:\n%s", strings.Join(said, "\n"))
	return nil
}

func TestClusterOutlivesAKilledWorker(t *testing.T) {
	cluster, bucket := startTemporal(t), s3test.Start(t)
	dir := t.TempDir()
	emplace(t, 0, "demo", "--out", dir)
	sweep := []string{"batch", filepath.Join(dir, "study.yaml"), "--json", "--sweep", "stages.landfills.count=3,4,5,6,7,400"}
	local := filepath.Join(dir, "local")
	printed, _ := emplace(t, 4, append(sweep, "--out", local)...)
	var outcomes []manifest.Outcome
	if err := json.Unmarshal([]byte(printed), &outcomes); err != nil || len(outcomes) != 6 {
		t.Fatalf("%d outcomes: %v", len(outcomes), err)
	}

	// The first worker to begin a stage dies in it.
	victim := make(chan string, 1)
	doomed := make(chan struct{}, 1)
	for range 3 {
		worker := start(t, append([]string{"worker", "--cache", t.TempDir()}, cluster...)...)
		go func() {
			for worker.logs("started", "landfills") {
				select {
				case doomed <- struct{}{}:
					_ = worker.Process.Kill()
					victim <- worker.log.Text()
				default:
				}
			}
		}()
	}
	onCluster := append(append(sweep, cluster...), "--heartbeat-timeout", "8s", "--out")
	emplace(t, 4, append(onCluster, bucket.URL("night"))...)
	select {
	case line := <-victim:
		t.Logf("killed a worker at: %s", line)
	default:
		t.Fatal("no worker was killed")
	}
	inBucket, inFolder := bucket.Download("night/"), filepath.Join(dir, "shared")
	emplace(t, 4, append(onCluster, inFolder)...)

	for _, remote := range []string{inBucket, inFolder} {
		for _, outcome := range outcomes[:5] {
			expectSameTables(t, filepath.Join(local, outcome.Name), filepath.Join(remote, outcome.Name))
		}
		failure, _ := os.ReadFile(filepath.Join(remote, outcomes[5].Name, manifest.FailureFileName))
		expectWords(t, string(failure), `"exit_code": 4`)
		summary, _ := emplace(t, 0, "inspect", filepath.Join(remote, "summary.parquet"))
		expectWords(t, summary, "stages.landfills.count")
	}
	again, _ := emplace(t, 4, append(onCluster, bucket.URL("night"))...)
	if strings.Contains(again, `"cached": false`) {
		t.Errorf("a repeated batch ran a stage again:\n%s", again)
	}
}

func expectSameTables(t *testing.T, wantDir, gotDir string) {
	t.Helper()
	want, err := manifest.Read(wantDir)
	got, err2 := manifest.Read(gotDir)
	if err != nil || err2 != nil {
		t.Fatal(err, err2)
	}
	for stage, record := range want.Stages {
		for name, table := range record.Tables {
			for format, file := range table.Files {
				wanted, err := os.ReadFile(filepath.Join(wantDir, file))
				found, _ := os.ReadFile(filepath.Join(gotDir, got.Stages[stage].Tables[name].Files[format]))
				if err != nil || string(wanted) != string(found) {
					t.Errorf("%s differs from the local batch's: %v", path.Join(gotDir, file), err)
				}
			}
		}
	}
}
