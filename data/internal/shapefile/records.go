package shapefile

import (
	"encoding/binary"
	"errors"
	"io"
	"slices"

	"github.com/emplace-geo/emplace/data"
	"github.com/emplace-geo/emplace/data/internal/layer"
)

var errBadIndex = errors.New("its .shx is cut short or does not fit the shapes; delete the .shx to read them without it")

// span is where the content of a record lies in the .shp.
type span struct{ at, size int64 }

// window reads the .shp a piece at a time. The whole would take as much memory again as its shapes.
type window struct {
	file  *io.SectionReader
	start int64
	bytes []byte
}

const readAhead = 1 << 16

// read returns bytes that last until the next call, or [layer.ErrCutShort] if the file ends first.
func (w *window) read(s span) ([]byte, error) {
	if s.at+s.size > w.file.Size() {
		return nil, layer.ErrCutShort
	}
	if s.at < w.start || s.at+s.size > w.start+int64(len(w.bytes)) {
		size := int(min(max(s.size, readAhead), w.file.Size()-s.at))
		w.start, w.bytes = s.at, slices.Grow(w.bytes[:0], size)[:size]
		if n, err := w.file.ReadAt(w.bytes, s.at); n < size {
			if w.bytes = w.bytes[:0]; errors.Is(err, io.EOF) {
				err = layer.ErrCutShort
			}
			return nil, err
		}
	}
	return w.bytes[s.at-w.start:][:s.size], nil
}

// words reads a length or an offset, which count 16-bit words.
func words(b []byte) int64 { return 2 * int64(binary.BigEndian.Uint32(b)) }

// findRecords reads the header of the .shp and lists its records. The index is followed if
// there is one, because editors move a changed shape to the end and leave the old one behind.
func findRecords(shp *io.SectionReader, shx []byte, l *layer.Layer) ([]span, error) {
	w := &window{file: shp}
	header, err := w.read(span{0, min(fileHeader, shp.Size())})
	switch {
	case err != nil:
		return nil, err
	case len(header) >= 4 && binary.BigEndian.Uint32(header) != fileCode:
		return nil, errors.New("this is not a shapefile; check its extension")
	case len(header) < fileHeader || words(header[24:]) > shp.Size():
		return nil, layer.ErrCutShort
	}
	code := binary.LittleEndian.Uint32(header[32:])
	l.Table.Shape, l.Flattened = map[uint32]data.Shape{lineShape: data.Lines, polygonShape: data.Polygons}[code%10], code > 10
	if l.Table.Shape == data.NoShape {
		l.Table.Shape = data.Points
	}
	if shx != nil {
		return followIndex(w, shx)
	}
	return walk(w, words(header[24:]))
}

// walk goes on past the stated length, as some writers leave it short, but not into the zeros that others pad with.
func walk(w *window, length int64) (records []span, err error) {
	for at := int64(fileHeader); at < length || at+recordHeader <= w.file.Size(); {
		record, err := recordAt(w, at)
		if errors.Is(err, layer.ErrCutShort) && at >= length && record.size == 0 {
			break
		} else if err != nil {
			return nil, layer.Errorf(layer.Feature(len(records)), "%w", err)
		}
		records, at = append(records, record), record.at+record.size
	}
	return records, nil
}

func followIndex(w *window, shx []byte) (records []span, err error) {
	if len(shx) < fileHeader || words(shx[24:]) > int64(len(shx)) {
		return nil, errBadIndex
	}
	total := int64(0)
	for at := int64(fileHeader); at+recordHeader <= words(shx[24:]); at += recordHeader {
		record, err := recordAt(w, words(shx[at:]))
		if total += record.size; errors.Is(err, layer.ErrCutShort) || total > w.file.Size() { // entries must not share shapes
			return nil, errBadIndex
		} else if err != nil {
			return nil, err
		}
		records = append(records, record)
	}
	return records, nil
}

func recordAt(w *window, at int64) (span, error) {
	header, err := w.read(span{at, recordHeader})
	if err != nil {
		return span{}, err
	}
	record := span{at + recordHeader, words(header[4:])}
	if at < fileHeader || record.size < 4 || record.at+record.size > w.file.Size() {
		return record, layer.ErrCutShort
	}
	return record, nil
}
