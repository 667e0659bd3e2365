package engine

import (
	"io"
	"sync"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// supplies holds the sets of coordinates that tasks have named. Local workers read it from their
// own goroutines.
type supplies struct{ byHash sync.Map }

// add keeps a set, and describes it for the broker.
func (s *supplies) add(data *search.Data) queue.Data {
	s.byHash.Store(data.Hash(), data.Data)
	return queue.Data{Hash: data.Hash(), Write: func(w io.Writer) error { return packed.WriteData(w, data.Data) }}
}

func (s *supplies) lookup(hash string) *fit.Data {
	data, _ := s.byHash.Load(hash)
	coordinates, _ := data.(*fit.Data)
	return coordinates
}
