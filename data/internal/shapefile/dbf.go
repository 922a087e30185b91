package shapefile

import (
	"bytes"
	"context"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/apache/arrow-go/v18/arrow"

	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/internal/parallel"
)

// dbf is a dBASE table whose cells are still bytes.
type dbf struct {
	language byte
	fields   []dbfField
	records  [][]byte
}

type dbfField struct {
	name          []byte
	kind          byte
	offset, width int
	decimals      int
}

func parseDBF(file []byte) (*dbf, error) {
	const descriptor, endOfFields = 32, 0x0D
	if len(file) < descriptor {
		return nil, layer.ErrCutShort
	}
	count := int64(binary.LittleEndian.Uint32(file[4:]))
	headerSize, recordSize := int(binary.LittleEndian.Uint16(file[8:])), int(binary.LittleEndian.Uint16(file[10:]))
	if recordSize == 0 || int64(headerSize)+count*int64(recordSize) > int64(len(file)) {
		return nil, layer.ErrCutShort
	}
	if version := file[0] & 7; version == 4 && headerSize%descriptor != 1 {
		return nil, errors.New("dBASE 7 tables are not supported; export the shapefile again from a GIS")
	}
	d := &dbf{language: file[29], records: make([][]byte, count)}
	for at := descriptor; at+descriptor <= headerSize && file[at] != endOfFields; at += descriptor {
		name, _, _ := bytes.Cut(file[at:at+11], []byte{0})
		d.fields = append(d.fields, dbfField{name: name, kind: file[at+11], width: int(file[at+16]), decimals: int(file[at+17])})
	}
	// Clipper and FoxPro widen text past 255 bytes by its decimals; other writers leave litter there.
	widened := slices.Clone(d.fields)
	for i, field := range widened {
		if field.kind == 'C' {
			widened[i].width += 256 * field.decimals
		}
	}
	if place(widened) == recordSize {
		d.fields = widened
	} else if place(d.fields) > recordSize {
		return nil, layer.ErrCutShort
	}
	for i := range d.records {
		d.records[i] = file[headerSize+i*recordSize:][:recordSize]
	}
	return d, layer.CheckSize(len(d.records), len(d.fields))
}

// place sets the offset of each field, and returns the size of a record.
func place(fields []dbfField) (size int) {
	size = 1 // the mark of deletion
	for i := range fields {
		fields[i].offset = size
		size += fields[i].width
	}
	return size
}

// dropOpaque leaves out the fields whose bytes would be misread as text: pointers
// into a memo file, and the binary types that no GIS writes.
func (d *dbf) dropOpaque(l *layer.Layer) {
	var dropped []string
	d.fields = slices.DeleteFunc(d.fields, func(f dbfField) bool {
		opaque := strings.IndexByte("MGPWYT@O+", f.kind) >= 0 || f.kind == 'B' && f.width != 8
		if opaque {
			dropped = append(dropped, strings.ToValidUTF8(string(f.name), "\uFFFD"))
		}
		return opaque
	})
	if len(dropped) > 0 {
		l.Repair("unsupported-field", nil, "fields of a memo or binary type were left out (%s); export them as text or numbers to keep them", layer.List(dropped))
	}
}

// dropDeleted keeps the records that are not marked as deleted, and returns their places.
func (d *dbf) dropDeleted(l *layer.Layer) (live []int) {
	var deleted []string
	for i, record := range d.records {
		if record[0] == '*' {
			deleted = append(deleted, strconv.Itoa(i+1))
		} else {
			d.records[len(live)], live = record, append(live, i)
		}
	}
	if d.records = d.records[:len(live)]; len(deleted) > 0 {
		l.Note("deleted-rows", "features marked as deleted were left out (%s)", layer.List(deleted))
	}
	return live
}

func (f dbfField) raw(record []byte) []byte { return record[f.offset : f.offset+f.width] }

// cell is a value without its padding.
func (f dbfField) cell(record []byte) []byte {
	cell := f.raw(record)
	if end := bytes.IndexByte(cell, 0); end >= 0 {
		cell = cell[:end]
	}
	const padding = "        "
	for len(cell) >= len(padding) && string(cell[len(cell)-len(padding):]) == padding {
		cell = cell[:len(cell)-len(padding)]
	}
	return bytes.Trim(cell, " ")
}

func (f dbfField) isText() bool { return strings.IndexByte("NFLDIB", f.kind) < 0 }

// fill gives the layer its columns. The user's encoding overrules the declared one.
func (d *dbf) fill(ctx context.Context, l *layer.Layer, stated, declared string) error {
	encoding, err := d.encoding(l, stated, declared)
	if err != nil {
		return err
	}
	values, unreadable := make([]*layer.Values, len(d.fields)), make([][]int, len(d.fields))
	err = parallel.For(ctx, 0, len(d.fields), func(_, i int) error {
		field := d.fields[i]
		name, err := decode(field.name, encoding, true)
		if err != nil {
			return fmt.Errorf("the name of field %d: %w", i+1, err)
		}
		v := &layer.Values{Name: strings.TrimSpace(name), Type: field.declaredType()}
		for row, record := range d.records {
			if !field.isText() {
				if !field.add(v, record) {
					unreadable[i] = append(unreadable[i], row)
				}
			} else if cell := field.cell(record); len(cell) > 0 {
				value, err := decode(cell, encoding, len(cell) == field.width)
				if err != nil {
					return layer.Errorf(l.Locate(row), "field %q: %w", v.Name, err)
				}
				v.Text(value)
			}
			v.Pad(row + 1)
		}
		values[i] = v
		return nil
	})
	if err != nil {
		return err
	}
	for i, rows := range unreadable {
		if len(rows) > 0 {
			l.Repair("unreadable-value", rows, "%q does not fit the type of field %q and was read as no value",
				d.fields[i].cell(d.records[rows[0]]), values[i].Name)
		}
	}
	l.Table.Columns, err = layer.Columns(len(d.records), values...)
	return err
}

func (f dbfField) declaredType() arrow.DataType {
	switch {
	case f.isText():
		return layer.Text
	case f.kind == 'L':
		return layer.Bool
	case f.kind == 'D':
		return layer.Date
	case f.kind == 'I' || f.kind == 'N' && f.decimals == 0:
		return layer.Int64
	}
	return layer.Float
}

// add adds a value that is not text, unless it is null. It reports whether the cell made sense.
func (f dbfField) add(v *layer.Values, record []byte) bool {
	switch raw := f.raw(record); {
	case f.kind == 'I' && len(raw) == 4:
		v.Int(int64(int32(binary.LittleEndian.Uint32(raw))))
		return true
	case f.kind == 'B' && len(raw) == 8:
		v.Float(math.Float64frombits(binary.LittleEndian.Uint64(raw)))
		return true
	}
	cell := string(f.cell(record))
	// Asterisks are how GDAL and QGIS write null, and how dBASE shows a number too long for its field.
	if strings.Trim(cell, "*?") == "" || f.kind == 'D' && strings.Trim(cell, "0") == "" {
		return true
	}
	switch f.kind {
	case 'L':
		known := strings.ContainsAny(cell[:1], "TtYy1FfNn0")
		if known {
			v.Bool(strings.ContainsAny(cell[:1], "TtYy1"))
		}
		return known
	case 'D':
		day, err := time.Parse("20060102", cell)
		if err == nil {
			v.Add(layer.Date, int64(arrow.Date32FromTime(day)))
		}
		return err == nil
	}
	if whole, err := strconv.ParseInt(cell, 10, 64); f.decimals == 0 && err == nil {
		v.Int(whole)
		return true
	} else if f.decimals == 0 && errors.Is(err, strconv.ErrRange) && strings.Trim(cell, "+-0123456789") == "" {
		v.Text(cell) // a float would give two long codes the same value
		return true
	}
	value, err := strconv.ParseFloat(strings.Replace(cell, ",", ".", 1), 64) // some writers follow their locale
	if err != nil || strings.ContainsAny(cell, "xX_nN") {
		return false
	}
	v.Float(value)
	return true
}
