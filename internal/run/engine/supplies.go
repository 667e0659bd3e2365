package engine

import (
	"sync"
	"weak"

	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// supplies finds the sets of coordinates that tasks have named, for workers that ask from other
// goroutines. It keeps none alive that the script is done with.
type supplies struct {
	mu     sync.Mutex
	byHash map[string]weak.Pointer[fit.Data]
}

func (s *supplies) add(data *search.Data) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.byHash[data.Hash()] = weak.Make(data.Data)
}

func (s *supplies) lookup(hash string) *fit.Data {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.byHash[hash].Value()
}
