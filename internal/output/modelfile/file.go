package modelfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"regexp"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	formatName = "curvesweep-model"
	// formatVersion goes up when an older release would misread a new file.
	formatVersion = 2
	maxFileSize   = 256 << 20
)

type stamp struct {
	Format  string `json:"format"`
	Version int    `json:"version"`
}

// file is model.json, as docs/predict.md describes it.
type file struct {
	stamp
	Family    fit.Family `json:"family,omitempty"`
	Alpha     float64    `json:"alpha"`
	D1        float64    `json:"d1"`
	D2        float64    `json:"d2"`
	Threshold *float64   `json:"trim_threshold"`
	Clusters  []cluster  `json:"clusters"`
	smooth.Preparation
	// With a View, the clusters are in its coordinates, and otherwise in basis coefficients.
	View     *view.Map     `json:"view,omitempty"`
	Outliers *outlier.Rule `json:"outliers,omitempty"`
}

type cluster struct {
	Weight float64     `json:"weight"`
	Mean   []float64   `json:"mean"`
	Axes   [][]float64 `json:"axes"`
	A      []float64   `json:"a"`
	B      float64     `json:"b"`

	ScoresOnly bool `json:"scores_only,omitempty"`
}

// convert gives the cluster with its mean and axes in other terms.
func (c cluster) convert(change func([]float64) []float64) cluster {
	axes := make([][]float64, len(c.Axes))
	for j, axis := range c.Axes {
		axes[j] = change(axis)
	}
	c.Mean, c.Axes = change(c.Mean), axes
	return c
}

// numberList matches an indented list of numbers. A line break never stands inside a JSON string.
var numberList = regexp.MustCompile(`\[\n[-+.,e\d\s]+\]`)

// version is the oldest format that holds the model, so that older releases read all that they can.
func (m *Model) version() int {
	if t := m.preparation.Transform; m.parameters.View != nil || m.parameters.Family == fit.Funclust || t == smooth.Log1p || t == smooth.Sqrt {
		return 2
	}
	return 1
}

// Write writes model.json. The same model gives the same bytes.
func (m *Model) Write(w io.Writer) error {
	f := file{
		stamp: stamp{formatName, m.version()}, Family: m.parameters.Family, View: m.parameters.View, Preparation: m.preparation,
		Alpha: m.parameters.Alpha, D1: m.parameters.D1, D2: m.parameters.D2, Outliers: m.parameters.Outliers,
	}
	if m.parameters.Alpha > 0 {
		f.Threshold = &m.parameters.Threshold
	}
	for _, c := range m.parameters.Mixture.Clusters {
		written := cluster(c)
		if f.View == nil {
			written = written.convert(m.space.Coefficients)
		}
		f.Clusters = append(f.Clusters, written)
	}
	text, err := json.MarshalIndent(f, "", "  ")
	if err != nil {
		return err
	}
	text = numberList.ReplaceAllFunc(text, func(list []byte) []byte { return bytes.Join(bytes.Fields(list), nil) })
	_, err = w.Write(append(text, '\n'))
	return err
}

// Read reads and checks model.json.
func Read(r io.Reader) (*Model, error) {
	const advice = "give the model.json from a sweep's folder"
	var text json.RawMessage
	if err := json.NewDecoder(io.LimitReader(r, maxFileSize)).Decode(&text); err != nil {
		return nil, fmt.Errorf("not a model (%w): %s", err, advice)
	}
	var f file
	if err := json.Unmarshal(text, &f.stamp); err != nil || f.Format != formatName || f.Version < 1 {
		return nil, errors.New("not a model: " + advice)
	}
	if f.Version > formatVersion {
		return nil, fmt.Errorf("the model has format version %d, and this release reads up to %d: use a newer release", f.Version, formatVersion)
	}
	err := json.Unmarshal(text, &f)
	var m *Model
	if err == nil {
		m, err = f.model()
	}
	if err != nil {
		return nil, fmt.Errorf("the model is damaged (%w): `coordinator report DIR` writes it again", err)
	}
	return m, nil
}

func (f *file) model() (*Model, error) {
	space, err := smooth.NewSpace(f.Preparation)
	if err != nil {
		return nil, err
	}
	p, toCoordinates := f.Size(), space.Coordinates
	if f.View != nil {
		if err := f.View.Validate(&f.Preparation); err != nil {
			return nil, err
		}
		p, toCoordinates = len(f.View.Axes), slices.Clone
	}
	found := Parameters{View: f.View, Mixture: &fit.Model{}, Family: f.Family, Alpha: f.Alpha, D1: f.D1, D2: f.D2, Outliers: f.Outliers}
	spec := fit.Spec{Family: f.Family, Alpha: f.Alpha, D1: f.D1, D2: f.D2}
	for g, c := range f.Clusters {
		for _, vector := range append([][]float64{c.Mean}, c.Axes...) {
			if len(vector) != p {
				return nil, fmt.Errorf("cluster %d has a vector of %d coefficients, and the basis has %d", g+1, len(vector), p)
			}
		}
		if len(c.Axes) < 1 || len(c.Axes) >= p {
			return nil, fmt.Errorf("cluster %d has %d axes", g+1, len(c.Axes))
		}
		found.Mixture.Clusters = append(found.Mixture.Clusters, fit.Cluster(c.convert(toCoordinates)))
		spec.Q = append(spec.Q, len(c.Axes))
	}
	if len(spec.Q) == 0 {
		return nil, errors.New("there is no cluster")
	}
	if err := found.Mixture.Check(spec, p); err != nil {
		return nil, err
	}
	if f.Alpha > 0 {
		if f.Threshold == nil {
			return nil, errors.New("trim_threshold is missing")
		}
		found.Threshold = *f.Threshold
	}
	if f.Outliers != nil {
		if err := f.Outliers.Restore(&f.Preparation, f.View != nil, p); err != nil {
			return nil, err
		}
	}
	return newModel(f.Preparation, space, found), nil
}

// Open reads the model at a path. Its errors are the user's to mend.
func Open(path string) (*Model, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, usage.Errorf("%w", err)
	}
	defer file.Close()
	model, err := Read(file)
	if err != nil {
		return nil, usage.Errorf("%s: %w", path, err)
	}
	return model, nil
}
