// Package cache keeps bytes on disk under a key, for any number of processes at once.
// It never fails: what cannot be stored is not, and what is damaged is not found.
package cache

import (
	"bytes"
	"errors"
	"fmt"
	"hash"
	"io"
	"io/fs"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"time"

	"github.com/zeebo/xxh3"

	"github.com/emplace-geo/emplace/internal/build"
	"github.com/emplace-geo/emplace/pipeline/internal/digest"
)

// Cache is a folder of entries. Each is a value followed by a checksum of its key
// and itself. Only the build that wrote an entry finds it.
type Cache struct {
	Dir string
	// Limit is the most bytes that Trim leaves.
	Limit int64
}

// ours matches entries and their unfinished forms, so that a cache pointed at a
// folder with other files in it leaves those alone.
var ours = regexp.MustCompile(`^[0-9a-f]{64}\.entry(\.\d+)?$`)

var errDamaged = errors.New("damaged cache entry")

func (c Cache) path(key string) string {
	return filepath.Join(c.Dir, digest.Of(build.ID(), key)+".entry")
}

// checksum guards against damage, not forgery, so it can be far faster than SHA-256.
func checksum(key string) hash.Hash {
	sum := xxh3.New()
	_, _ = sum.WriteString(key) // a hash takes all that it is given
	return sum
}

// Load returns a value whole, or reports false.
func (c Cache) Load(key string) ([]byte, bool) {
	var value bytes.Buffer
	ok := c.copyOut(key, &value) == nil
	return value.Bytes(), ok
}

// Save stores a value.
func (c Cache) Save(key string, value []byte) { c.save(key, bytes.NewReader(value), int64(len(value))) }

// LoadFile writes a value to a new file, or reports false and leaves none.
func (c Cache) LoadFile(key, path string) bool {
	file, err := os.Create(path)
	if err != nil {
		return false
	}
	if err := errors.Join(c.copyOut(key, file), file.Close()); err != nil {
		_ = os.Remove(path)
		return false
	}
	return true
}

// Has reports whether a value is there and whole.
func (c Cache) Has(key string) bool { return c.copyOut(key, io.Discard) == nil }

// SaveFile stores a file's content.
func (c Cache) SaveFile(key, path string) {
	file, err := os.Open(path)
	if err != nil {
		return
	}
	defer func() { _ = file.Close() }()
	if info, err := file.Stat(); err == nil {
		c.save(key, file, info.Size())
	}
}

func (c Cache) copyOut(key string, to io.Writer) error {
	file, err := os.Open(c.path(key))
	if err != nil {
		return err
	}
	defer func() { _ = file.Close() }()
	info, err := file.Stat()
	if err != nil {
		return err
	}
	sum := checksum(key)
	if _, err := io.CopyN(io.MultiWriter(to, sum), file, max(0, info.Size()-int64(sum.Size()))); err != nil {
		return err
	}
	if stored, err := io.ReadAll(file); err != nil || !bytes.Equal(stored, sum.Sum(nil)) {
		return errDamaged
	}
	// The time of last use decides what Trim drops.
	_ = os.Chtimes(file.Name(), time.Time{}, time.Now())
	return nil
}

func (c Cache) save(key string, value io.Reader, size int64) {
	if size > c.Limit || os.MkdirAll(c.Dir, 0o777) != nil {
		return
	}
	path := c.path(key)
	// Not os.CreateTemp, whose files only their owner could read: users may share a cache.
	file, err := os.OpenFile(fmt.Sprint(path, ".", rand.Uint64()), os.O_WRONLY|os.O_CREATE|os.O_EXCL, 0o666)
	if err != nil {
		return
	}
	sum := checksum(key)
	if _, err = io.Copy(io.MultiWriter(file, sum), value); err == nil {
		_, err = file.Write(sum.Sum(nil))
	}
	if errors.Join(err, file.Close()) != nil || os.Rename(file.Name(), path) != nil {
		_ = os.Remove(file.Name())
	}
}

// abandonedAfter is how long an unfinished entry may lie unwritten before its writer counts as dead.
const abandonedAfter = time.Hour

// Trim drops the entries that were used longest ago, until the rest fit the limit.
func (c Cache) Trim() {
	listed, _ := os.ReadDir(c.Dir)
	var entries []fs.FileInfo
	for _, item := range listed {
		if info, err := item.Info(); err == nil && ours.MatchString(item.Name()) {
			entries = append(entries, info)
		}
	}
	slices.SortFunc(entries, func(a, b fs.FileInfo) int { return b.ModTime().Compare(a.ModTime()) })
	var total int64
	for _, entry := range entries {
		abandoned := filepath.Ext(entry.Name()) != ".entry" && time.Since(entry.ModTime()) > abandonedAfter
		if abandoned || total+entry.Size() > c.Limit {
			_ = os.Remove(filepath.Join(c.Dir, entry.Name()))
		} else {
			total += entry.Size()
		}
	}
}
