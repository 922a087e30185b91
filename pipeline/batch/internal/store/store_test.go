package store

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"math/rand/v2"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/must"
	"github.com/emplace-geo/emplace/internal/s3test"
)

func open(t *testing.T, location string) *Store {
	t.Helper()
	s, err := Open(t.Context(), location)
	must.Do(err)
	t.Cleanup(s.Close)
	return s
}

func randomFile(t *testing.T, size int) (path string, content []byte) {
	t.Helper()
	path, content = filepath.Join(t.TempDir(), "file"), make([]byte, size)
	_, _ = rand.NewChaCha8([32]byte{}).Read(content)
	must.Do(os.WriteFile(path, content, 0o600))
	return path, content
}

func TestFilesOfAnySizeAndNameComeBack(t *testing.T) {
	bucket := s3test.Start(t)
	var parts atomic.Int32
	bucket.Watch(func(r *http.Request) {
		if r.URL.Query().Has("partNumber") {
			parts.Add(1)
		}
	})
	s := open(t, bucket.URL("run%20%231"))
	for key, size := range map[string]int{"empty.cpg": 0, "Zürich/a+b &c=50%?#.csv": 9, "in parts": 17 << 20} {
		path, content := randomFile(t, size)
		must.Do(s.Upload(t.Context(), key, path))
		must.Do(s.Download(t.Context(), key, path+".back"))
		back, err := os.ReadFile(path + ".back")
		must.Do(err)
		if !bytes.Equal(back, content) || !bytes.Equal(bucket.Get("run #1/"+key), content) || !s.Has(t.Context(), key, int64(size)) {
			t.Errorf("%s did not come back", key)
		}
	}
	if parts.Load() < 2 {
		t.Error("the large file went in one request")
	}
}

func TestRemoveGoesPastOnePageOfAList(t *testing.T) {
	bucket := s3test.Start(t)
	const objects = 1100
	for i := range objects {
		bucket.Put(fmt.Sprintf("p/a/%04d", i), "x")
	}
	seen := 0
	open(t, bucket.URL("p")).Remove(t.Context(), "a/", func(key string) bool {
		seen++
		return strings.HasSuffix(key, "99")
	})
	if seen != objects || bucket.Get("p/a/1099") != nil || bucket.Get("p/a/1098") == nil {
		t.Errorf("saw %d objects, or deleted the wrong ones", seen)
	}
}

func TestOtherProvidersGetChecksumsOnlyIfAsked(t *testing.T) {
	for name, c := range map[string]struct {
		option, variable string
		want             bool
	}{
		"by default":        {},
		"asked in the URL":  {option: "&request_checksum_calculation=when_supported", want: true},
		"asked by variable": {variable: "when_supported", want: true},
	} {
		t.Run(name, func(t *testing.T) {
			bucket := s3test.Start(t)
			t.Setenv("AWS_REQUEST_CHECKSUM_CALCULATION", c.variable)
			var sent atomic.Bool
			bucket.Watch(func(r *http.Request) {
				sent.Store(r.Header.Get("X-Amz-Checksum-Crc32")+r.Header.Get("X-Amz-Trailer") != "")
			})
			must.Do(open(t, bucket.URL("p")+c.option).Write(t.Context(), "a", []byte("x")))
			if sent.Load() != c.want {
				t.Errorf("a checksum was sent: %v", sent.Load())
			}
		})
	}
}

func TestACancelledUploadLeavesNoParts(t *testing.T) {
	bucket := s3test.Start(t)
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	var aborted atomic.Bool
	bucket.Watch(func(r *http.Request) {
		if query := r.URL.Query(); query.Has("partNumber") {
			cancel()
		} else if query.Has("uploadId") && r.Method == http.MethodDelete {
			aborted.Store(true)
		}
	})
	// Larger than the parts that are read ahead.
	path := filepath.Join(t.TempDir(), "file")
	must.Do(errors.Join(os.WriteFile(path, nil, 0o600), os.Truncate(path, 200<<20)))
	err := open(t, bucket.URL("p")).Upload(ctx, "a", path)
	if !errors.Is(err, context.Canceled) || !aborted.Load() || bucket.Get("p/a") != nil {
		t.Errorf("got %v; the upload was aborted: %v", err, aborted.Load())
	}
}

func TestAWrongLocationIsNotAMissingObject(t *testing.T) {
	bucket := s3test.Start(t)
	if _, err := open(t, bucket.URL("p")).Read(t.Context(), "a"); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("a missing object gave %v", err)
	}
	_, err := open(t, strings.Replace(bucket.URL("p"), "s3://", "s3://no-", 1)).Read(t.Context(), "a")
	if errors.Is(err, fs.ErrNotExist) || !errors.Is(err, fault.ErrStudy) {
		t.Errorf("a missing bucket gave %v", err)
	}
	if _, err := Open(t.Context(), bucket.URL("run#1")); !errors.Is(err, fault.ErrStudy) {
		t.Errorf("a prefix with # gave %v", err)
	}
}

func TestRefusedCredentialsComeWithACure(t *testing.T) {
	s3test.Start(t) // for its environment
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, _ *http.Request) {
		http.Error(w, "<Error><Code>SignatureDoesNotMatch</Code></Error>", http.StatusForbidden)
	}))
	defer server.Close()
	s := open(t, "s3://results?use_path_style=true&endpoint="+server.URL)
	_, reading := s.Read(t.Context(), "run.json")
	for _, err := range []error{reading, s.Write(t.Context(), "run.json", []byte("{}"))} {
		if err == nil || errors.Is(err, fs.ErrNotExist) || !strings.Contains(err.Error(), "check AWS_SECRET_ACCESS_KEY") {
			t.Errorf("got %v", err)
		}
	}
}
