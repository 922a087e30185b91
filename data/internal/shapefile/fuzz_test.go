package shapefile

import (
	"testing"

	"github.com/emplace-geo/emplace/data/internal/layer"
	"github.com/emplace-geo/emplace/data/internal/layer/layertest"
)

func FuzzParse(f *testing.F) {
	sample := func(extension string) []byte { return layertest.Sample(f, "sample"+extension) }
	f.Add(sample(".shp"), sample(".shx"), sample(".dbf"), []byte("1252"))
	f.Add(sample(".shp"), []byte{}, sample(".dbf"), []byte{})
	f.Add(sample(".shp"), []byte{}, []byte{}, []byte{})
	f.Fuzz(func(t *testing.T, shp, shx, dbf, cpg []byte) {
		content := map[string][]byte{}
		for extension, file := range map[string][]byte{".shp": shp, ".shx": shx, ".dbf": dbf, ".cpg": cpg} {
			if len(file) > 0 {
				content[extension] = file
			}
		}
		l, err := parse(t.Context(), inMemory(shp), content, layer.Request{})
		layertest.Check(t, l, err)
	})
}
