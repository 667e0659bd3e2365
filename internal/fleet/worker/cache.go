package worker

import (
	"context"
	"fmt"
	"io"
	"slices"
	"sync"

	"golang.org/x/sync/singleflight"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	cachedSets  = 16
	cachedBytes = 1 << 30
)

// dataCache holds the coordinates used most recently, and always the last.
type dataCache struct {
	mu       sync.Mutex
	recent   []cached
	fetching singleflight.Group
}

type cached struct {
	hash string
	data *fit.Data
}

func (c *dataCache) get(hash string) *fit.Data {
	c.mu.Lock()
	defer c.mu.Unlock()
	at := slices.IndexFunc(c.recent, func(entry cached) bool { return entry.hash == hash })
	if at < 0 {
		return nil
	}
	entry := c.recent[at]
	copy(c.recent[1:], c.recent[:at])
	c.recent[0] = entry
	return entry.data
}

func (c *dataCache) put(hash string, data *fit.Data) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent = slices.Insert(c.recent, 0, cached{hash, data})
	size := 0
	for i, entry := range c.recent {
		n, p := entry.data.Dims()
		if size += 8 * n * p; i > 0 && (i == cachedSets || size > cachedBytes) {
			c.recent = slices.Delete(c.recent, i, len(c.recent))
			return
		}
	}
}

// data returns a task's coordinates. Slots that miss the same set share one fetch.
func (w *Worker) data(ctx context.Context, claim *queue.Claim) (*fit.Data, error) {
	hash := claim.Task.Data
	if host := w.options.Host; host != nil && host.Data(hash) != nil {
		return host.Data(hash), nil
	}
	data, err, _ := w.cache.fetching.Do(hash, func() (any, error) {
		data := w.cache.get(hash)
		if data != nil {
			return data, nil
		}
		err := claim.ReadData(ctx, func(r io.Reader, size int64) (err error) {
			if data, err = packed.ReadData(r, size, hash); err == nil {
				w.cache.put(hash, data)
			}
			return err
		})
		return data, err
	})
	if err == nil {
		return data.(*fit.Data), nil
	}
	if pause(ctx); ctx.Err() == nil {
		w.noise.Warn().Err(err).Msg("could not fetch a sweep's coordinates, so its task goes back")
	}
	return nil, fmt.Errorf("fetching the coordinates: %w", err)
}
