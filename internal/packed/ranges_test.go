package packed

import (
	"bytes"
	"io"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

func TestEveryRangeIsWhatWriteDataWrites(t *testing.T) {
	d, err := fit.NewData(4, 3, func(i int, row []float64) { copy(row, []float64{float64(i), 0.1, -1e9 / float64(i+1)}) })
	var whole bytes.Buffer
	if err != nil || WriteData(&whole, d) != nil {
		t.Fatal(err)
	}
	for from := range whole.Len() {
		for to := from; to < whole.Len()+2; to++ {
			got, err := io.ReadAll(io.NewSectionReader(DataReader(d), int64(from), int64(to-from)))
			if err != nil || !bytes.Equal(got, whole.Bytes()[from:min(to, whole.Len())]) {
				t.Fatalf("bytes %d to %d are %x, %v", from, to, got, err)
			}
		}
	}
}
