package worker

import (
	"context"
	"errors"
	"fmt"
	"io"
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"golang.org/x/sync/singleflight"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	// cachedSets lets a sweep's many small samples pass without pushing out its large sets.
	cachedSets  = 256
	cachedBytes = 1 << 30
	// fetchPatience is how long a task waits for its coordinates. Then it goes back, for a worker that has them.
	fetchPatience = time.Second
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

func (c *dataCache) clear() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.recent = nil
}

// data returns a task's coordinates. Slots that miss the same set share one fetch.
func (w *Worker) data(ctx context.Context, claim *queue.Claim) (*fit.Data, error) {
	hash := claim.Task.Data
	if host := w.options.Host; host != nil {
		if data := host.Data(hash); data != nil {
			return data, nil
		}
	}
	if data := w.cache.get(hash); data != nil {
		return data, nil
	}
	select {
	case fetched := <-w.cache.fetching.DoChan(hash, func() (any, error) { return w.fetch(claim) }):
		return fetched.Val.(*fit.Data), fetched.Err
	case <-time.After(fetchPatience + fetchPatience/10):
		return nil, errors.New("its worker is still fetching the coordinates")
	case <-ctx.Done():
		return nil, errLeaving
	}
}

// fetch puts a task's coordinates in the cache. While that takes long, the worker stands aside.
func (w *Worker) fetch(claim *queue.Claim) (*fit.Data, error) {
	t := &claim.Task
	if data := w.cache.get(t.Data); data != nil {
		return data, nil
	}
	if err := w.makeRoom(t); err != nil {
		claim.Decline(err)
		return nil, err
	}
	w.idle.hold()
	defer w.idle.release()
	size := packed.DataSize(t.Curves, t.Coordinates)
	source, fetched := &countingReader{reader: claim.Data(size)}, make(chan struct{})
	defer close(fetched)
	defer time.AfterFunc(fetchPatience, func() {
		defer claim.StandAside(func() string {
			return fmt.Sprintf("it is fetching the coordinates, and has %.1f of %.1f MB", float64(source.count.Load())/1e6, float64(size)/1e6)
		})()
		<-fetched
	}).Stop()
	data, err := packed.ReadData(source, size, t.Data)
	if err == nil {
		w.cache.put(t.Data, data)
	} else if !errors.Is(err, context.Canceled) {
		w.noise.Warn().Err(err).Msg("could not fetch a sweep's coordinates, so its task goes back")
		time.Sleep(fetchPatience / 2)
	}
	return data, err
}

type countingReader struct {
	reader io.Reader
	count  atomic.Int64
}

func (r *countingReader) Read(b []byte) (int, error) {
	n, err := r.reader.Read(b)
	r.count.Add(int64(n))
	return n, err
}
