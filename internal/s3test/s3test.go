// Package s3test gives a test an S3 server of its own, on loopback and in memory.
package s3test

import (
	"io"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/johannesboyne/gofakes3"
	"github.com/johannesboyne/gofakes3/backend/s3mem"
)

const name = "results"

// Bucket is the server's one bucket.
type Bucket struct {
	tb       testing.TB
	backend  *s3mem.Backend
	endpoint string
	watcher  *atomic.Pointer[func(*http.Request)]
}

// Start also sets the environment so that no real credentials or caches are looked for.
func Start(tb testing.TB) Bucket {
	tb.Helper()
	home := tb.TempDir()
	for key, value := range map[string]string{
		"AWS_ACCESS_KEY_ID": "test", "AWS_SECRET_ACCESS_KEY": "test", "AWS_REGION": "us-east-1", "AWS_EC2_METADATA_DISABLED": "true",
		"AWS_PROFILE": "", "AWS_CONFIG_FILE": filepath.Join(home, "none"), "AWS_SHARED_CREDENTIALS_FILE": filepath.Join(home, "none"),
		"AWS_REQUEST_CHECKSUM_CALCULATION": "", "AWS_RESPONSE_CHECKSUM_VALIDATION": "",
		"XDG_CACHE_HOME": home, "HOME": home, "LocalAppData": home,
	} {
		tb.Setenv(key, value)
	}
	backend, watcher := s3mem.New(), new(atomic.Pointer[func(*http.Request)])
	s3 := gofakes3.New(backend).Server()
	server := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if watch := watcher.Load(); watch != nil {
			(*watch)(r)
		}
		s3.ServeHTTP(w, r)
	}))
	tb.Cleanup(server.Close)
	b := Bucket{tb, backend, server.URL, watcher}
	b.must(backend.CreateBucket(name))
	return b
}

func (b Bucket) must(err error) {
	b.tb.Helper()
	if err != nil {
		b.tb.Fatal(err)
	}
}

// Watch has each request shown to a function before it is served.
func (b Bucket) Watch(watch func(*http.Request)) { b.watcher.Store(&watch) }

// URL is what to give as --out.
func (b Bucket) URL(prefix string) string {
	return "s3://" + name + "/" + prefix + "?use_path_style=true&endpoint=" + b.endpoint
}

// Get returns an object, or nil.
func (b Bucket) Get(key string) []byte {
	object, err := b.backend.GetObject(name, key, nil)
	if err != nil {
		return nil
	}
	content, err := io.ReadAll(object.Contents)
	b.must(err)
	return content
}

// Put stores an object.
func (b Bucket) Put(key, content string) {
	_, err := b.backend.PutObject(name, key, map[string]string{}, strings.NewReader(content), int64(len(content)), nil)
	b.must(err)
}

// Download copies all below a prefix into a new folder, and returns that.
func (b Bucket) Download(prefix string) string {
	dir := b.tb.TempDir()
	listed, err := b.backend.ListBucket(name, &gofakes3.Prefix{HasPrefix: true, Prefix: prefix}, gofakes3.ListBucketPage{})
	b.must(err)
	for _, object := range listed.Contents {
		path := filepath.Join(dir, strings.TrimPrefix(object.Key, prefix))
		b.must(os.MkdirAll(filepath.Dir(path), 0o777))
		b.must(os.WriteFile(path, b.Get(object.Key), 0o666))
	}
	return dir
}
