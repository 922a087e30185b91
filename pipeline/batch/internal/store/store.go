// Package store is where a batch keeps its results and its lists of work: a folder
// that all its machines share, or a prefix of an S3 bucket.
package store

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"time"

	"gocloud.dev/blob"
	"gocloud.dev/blob/fileblob"
	_ "gocloud.dev/blob/s3blob" // serves s3://
	"gocloud.dev/gcerrors"

	"github.com/emplace-geo/emplace/internal/fault"
)

// Store holds objects by keys with slashes. An object appears whole or not at all.
type Store struct {
	// Dir is the folder, or "" for an object store.
	Dir    string
	bucket *blob.Bucket
}

// Open opens a folder, making it if need be, or s3://BUCKET/PREFIX. The URL may have
// options such as ?endpoint=…&region=…; credentials come from the usual AWS places.
func Open(ctx context.Context, location string) (*Store, error) {
	if !strings.Contains(location, "://") {
		dir, err := filepath.Abs(location)
		if err != nil {
			return nil, err
		}
		bucket, err := fileblob.OpenBucket(dir, &fileblob.Options{CreateDir: true, NoTempDir: true, Metadata: fileblob.MetadataDontWrite})
		return &Store{Dir: dir, bucket: bucket}, err
	}
	u, err := url.Parse(location)
	if err != nil || u.Scheme != "s3" || u.Host == "" {
		return nil, fault.Studyf("--out must be a folder or s3://BUCKET/PREFIX")
	}
	if u.User != nil {
		return nil, fault.Studyf("--out: keep credentials out of the URL; set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY")
	}
	if strings.Contains(location, "#") {
		return nil, fault.Studyf("--out: a URL ends at #; write %%23 for it")
	}
	prefix := strings.Trim(u.Path, "/")
	u.Path = ""
	spareChecksums(u)
	bucket, err := blob.OpenBucket(ctx, u.String())
	if err != nil {
		return nil, fault.Studyf("--out: %w", err)
	}
	if prefix != "" {
		bucket = blob.PrefixedBucket(bucket, prefix+"/")
	}
	return &Store{bucket: bucket}, nil
}

// spareChecksums turns off, for a provider other than AWS, the checksums that the client adds
// to every request and that many of them refuse. A choice of the user's stands.
func spareChecksums(u *url.URL) {
	options := u.Query()
	endpoint := cmp.Or(options.Get("endpoint"), os.Getenv("AWS_ENDPOINT_URL_S3"), os.Getenv("AWS_ENDPOINT_URL"))
	if endpoint == "" || strings.Contains(endpoint, ".amazonaws.com") {
		return
	}
	for _, option := range []string{"request_checksum_calculation", "response_checksum_validation"} {
		if !options.Has(option) && os.Getenv("AWS_"+strings.ToUpper(option)) == "" {
			u.RawQuery = strings.TrimPrefix(u.RawQuery+"&"+option+"=when_required", "&")
		}
	}
}

// Close frees the connection.
func (s *Store) Close() { _ = s.bucket.Close() }

// cures are for the refusals of S3 that come from how it was set up.
var cures = map[string]string{
	"InvalidAccessKeyId":    "check AWS_ACCESS_KEY_ID or the profile, and the endpoint",
	"SignatureDoesNotMatch": "check AWS_SECRET_ACCESS_KEY or the profile",
	"ExpiredToken":          "renew the credentials",
	"AccessDenied":          "the credentials must allow listing, reading, writing and deleting below the prefix",
	"PermanentRedirect":     "set AWS_REGION to the bucket's region",
	"RequestTimeTooSkewed":  "set this machine's clock",
}

func described(err error, verb, key string) error {
	var refusal interface{ ErrorCode() string }
	switch {
	case err == nil:
		return nil
	case errors.As(err, &refusal) && refusal.ErrorCode() == "NoSuchBucket":
		return fault.Studyf("--out: there is no such bucket; create it first, or check its name and the endpoint")
	case refusal != nil && cures[refusal.ErrorCode()] != "":
		return fmt.Errorf("cannot %s %s in the output: the store says %s; %s", verb, key, refusal.ErrorCode(), cures[refusal.ErrorCode()])
	case gcerrors.Code(err) == gcerrors.NotFound:
		err = errors.Join(fs.ErrNotExist, err)
	}
	return fmt.Errorf("cannot %s %s in the output: %w", verb, key, err)
}

// Read returns a small object. If there is none, the error is fs.ErrNotExist.
func (s *Store) Read(ctx context.Context, key string) ([]byte, error) {
	content, err := s.bucket.ReadAll(ctx, key)
	return content, described(err, "read", key)
}

// Write stores a small object.
func (s *Store) Write(ctx context.Context, key string, content []byte) error {
	return described(s.bucket.WriteAll(ctx, key, content, nil), "write", key)
}

// Has reports whether an object of that size is there.
func (s *Store) Has(ctx context.Context, key string, size int64) bool {
	attributes, err := s.bucket.Attributes(ctx, key)
	return err == nil && attributes.Size == size
}

// Upload stores a file.
func (s *Store) Upload(ctx context.Context, key, path string) error {
	file, err := os.Open(path)
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	contentType := "application/octet-stream"
	if filepath.Ext(path) == ".html" {
		contentType = "text/html; charset=utf-8"
	}
	requests := ctx
	if s.Dir == "" {
		// S3 keeps, and charges for, the parts of an upload until it is told to drop them.
		// So the end of ctx first stops only the reading, and leaves time for that request.
		var cancel context.CancelFunc
		requests, cancel = context.WithCancel(context.WithoutCancel(ctx))
		defer cancel()
		defer context.AfterFunc(ctx, func() { time.AfterFunc(timeToAbort, cancel) })()
	}
	return described(s.bucket.Upload(requests, key, stoppable{file, ctx}, &blob.WriterOptions{ContentType: contentType}), "write", key)
}

const timeToAbort = 5 * time.Second

// stoppable can seek, so that the client learns its size and keeps within S3's 10,000 parts.
type stoppable struct {
	io.ReadSeeker
	ctx context.Context
}

func (s stoppable) Read(p []byte) (int, error) {
	if err := s.ctx.Err(); err != nil {
		return 0, err
	}
	return s.ReadSeeker.Read(p)
}

// Download fetches an object into a file.
func (s *Store) Download(ctx context.Context, key, path string) error {
	if err := os.MkdirAll(filepath.Dir(path), 0o777); err != nil {
		return err
	}
	file, err := os.Create(path)
	if err != nil {
		return err
	}
	return errors.Join(described(s.bucket.Download(ctx, key, file, nil), "read", key), file.Close())
}

// Remove deletes the objects below a prefix for which drop is true. It is for tidying, and gives up silently.
func (s *Store) Remove(ctx context.Context, prefix string, drop func(key string) bool) {
	for objects := s.bucket.List(&blob.ListOptions{Prefix: prefix}); ; {
		object, err := objects.Next(ctx)
		if errors.Is(err, io.EOF) && s.Dir != "" {
			_ = os.Remove(filepath.Join(s.Dir, prefix)) // only an empty folder goes
		}
		if err != nil {
			return
		}
		if drop(object.Key) {
			_ = s.bucket.Delete(ctx, object.Key)
		}
	}
}
