package smooth

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/basis"
)

// FuzzPrepare checks that whatever can be read is either smoothed or refused as the user's mistake.
func FuzzPrepare(f *testing.F) {
	options := []Options{
		{}, {Kind: basis.Fourier}, {Size: 4, Order: 1}, {Size: 5, Derivative: 2}, {Transform: ZScore, Order: 2},
		{Transform: Log}, {Range: Range{1, 4}, Order: 2}, {Kind: basis.Fourier, Size: 4, Derivative: 1},
	}
	for i := range options {
		f.Add("id,0,1,2,3,4,5,6\na,1,2,3,2,1,7,1\nb,4,,6,1e90,2,2,8\nc,9,9,9,9,9,9,9\nd,1e-300,1,5,,,,\n", uint8(i))
		f.Add("id,t,y\na,0,1\na,1,2\na,2.5,1\na,3,9\nb,0.5,3\nb,2,1\nb,4,4\nb,9,1\nc,1e-9,1\nc,7,2\nc,8,2\n", uint8(i))
	}
	f.Fuzz(func(t *testing.T, text string, choice uint8) {
		set, err := read.Files([]string{"-"}, strings.NewReader(text), curves.Options{})
		if err != nil {
			t.Skip()
		}
		data, err := Prepare(set, options[int(choice)%len(options)])
		if err == nil {
			_, err = json.Marshal(data.About) // which refuses NaN
		}
		if err != nil && !usage.Is(err) {
			t.Fatal(err)
		}
	})
}
