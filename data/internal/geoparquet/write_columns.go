package geoparquet

import (
	"fmt"

	"github.com/apache/arrow-go/v18/arrow"
	"github.com/apache/arrow-go/v18/arrow/array"
	"github.com/apache/arrow-go/v18/arrow/bitutil"
	"github.com/apache/arrow-go/v18/parquet"
	"github.com/apache/arrow-go/v18/parquet/file"

	"github.com/emplace-geo/emplace/data/internal/wellknown"
)

// chunkRows go to the encoder at a time, whatever the batches were, since pages end only between chunks.
const chunkRows = 4096

type sink[T any] interface {
	WriteBatch(values []T, definitions, repetitions []int16) (int64, error)
}

// chunker gathers values, and the levels that tell them from nulls.
type chunker[T any] struct {
	sink   sink[T]
	values []T
	levels []int16
	err    error
}

func (c *chunker[T]) value(v T) {
	c.values = append(c.values, v)
	c.level(1)
}

func (c *chunker[T]) null() { c.level(0) }

func (c *chunker[T]) level(level int16) {
	if c.levels = append(c.levels, level); len(c.levels) == chunkRows {
		c.err = c.flush()
	}
}

func (c *chunker[T]) flush() error {
	if c.err == nil && len(c.levels) > 0 {
		_, c.err = c.sink.WriteBatch(c.values, c.levels, nil)
	}
	c.values, c.levels = c.values[:0], c.levels[:0]
	return c.err
}

// writeColumn writes one leaf of the row group: a field, the geometry, or a side of its box.
func (w *writer) writeColumn(column file.ColumnChunkWriter, i int) error {
	fields := len(w.model.Columns)
	switch column := column.(type) {
	case *file.BooleanColumnChunkWriter:
		return writeField(column, w.pieces, i, func(values arrow.Array) func(int) bool { return values.(*array.Boolean).Value })
	case *file.Int32ColumnChunkWriter:
		return writeNumbers[int32](column, w.pieces, i)
	case *file.Int64ColumnChunkWriter:
		return writeField(column, w.pieces, i, int64s)
	case *file.Float64ColumnChunkWriter:
		if i > fields {
			return w.writeSide(column, i-fields-1)
		}
		return writeNumbers[float64](column, w.pieces, i)
	case *file.ByteArrayColumnChunkWriter:
		if i == fields {
			return w.writeGeometry(column)
		}
		return w.writeTexts(column, i)
	}
	return fmt.Errorf("column %d has no writer", i)
}

func writeField[T any](to sink[T], pieces []piece, field int, reader func(arrow.Array) func(row int) T) error {
	c := chunker[T]{sink: to}
	for _, p := range pieces {
		values := p.table.Columns[field].Values
		value, hasNulls := reader(values), values.NullN() > 0
		for row := p.start; row < p.end; row++ {
			if hasNulls && values.IsNull(row) {
				c.null()
			} else {
				c.value(value(row))
			}
		}
	}
	return c.flush()
}

// writeNumbers is writeField with no call for each row, as a matrix has millions.
func writeNumbers[T int32 | float64](to sink[T], pieces []piece, field int) error {
	c := chunker[T]{sink: to}
	for _, p := range pieces {
		values := p.table.Columns[field].Values
		all, valid, offset := arrow.GetValues[T](values.Data(), 1), values.NullBitmapBytes(), values.Data().Offset()
		for row := p.start; row < p.end; row++ {
			level := int16(0)
			if len(valid) == 0 || bitutil.BitIsSet(valid, offset+row) {
				c.values, level = append(c.values, all[row]), 1
			}
			if c.levels = append(c.levels, level); len(c.levels) == chunkRows {
				c.err = c.flush()
			}
		}
	}
	return c.flush()
}

func int64s(values arrow.Array) func(int) int64 {
	all, factor := arrow.GetValues[int64](values.Data(), 1), int64(1)
	if stamp, ok := values.DataType().(*arrow.TimestampType); ok && stamp.Unit == arrow.Second {
		factor = 1000
	}
	return func(row int) int64 { return factor * all[row] }
}

func texts(values arrow.Array) func(int) parquet.ByteArray {
	strings := values.(*array.String)
	all, offsets := strings.ValueBytes(), strings.ValueOffsets()
	return func(row int) parquet.ByteArray { return all[offsets[row]-offsets[0] : offsets[row+1]-offsets[0]] }
}

func (w *writer) writeGeometry(to sink[parquet.ByteArray]) error {
	const chunkBytes = 1 << 20
	c := chunker[parquet.ByteArray]{sink: to}
	var wkb []byte
	boxes := w.boxes
	for _, p := range w.pieces {
		for _, g := range p.table.Geometry[p.start:p.end] {
			if len(c.levels) == 0 || len(wkb) > chunkBytes {
				c.err, wkb = c.flush(), wkb[:0]
			}
			// A row must have a box if it has a geometry, so an empty one is null.
			filled := boxes[0].Filled
			if boxes = boxes[1:]; !filled {
				c.null()
				continue
			}
			start := len(wkb)
			wkb = wellknown.AppendWKB(wkb, wellknown.Promote(g, w.declared))
			c.value(wkb[start:])
		}
	}
	return c.flush()
}

func (w *writer) writeSide(to sink[float64], side int) error {
	c := chunker[float64]{sink: to}
	for _, box := range w.boxes {
		if box.Filled {
			c.value([...]float64{box.Min[0], box.Min[1], box.Max[0], box.Max[1]}[side])
		} else {
			c.null()
		}
	}
	return c.flush()
}
