package worker

import (
	"fmt"
	"io/fs"
	"math"
	"os"
	"path"
	"runtime/debug"
	"runtime/metrics"
	"strings"

	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// smallData is the size below which coordinates cost less than the worker itself, and are always taken.
const smallData = 4 << 20

// makeRoom fails if the coordinates of a task, and each slot's work on them, do not fit in memory.
// The runtime cannot recover from an allocation that fails.
func (w *Worker) makeRoom(t *task.Task) error {
	clusters := 0
	for _, batch := range t.Batches {
		clusters = max(clusters, batch.Recipe.Cell.K)
	}
	size := packed.DataSize(t.Curves, t.Coordinates)
	// A slot keeps each curve's posteriors and density, and the collector needs a quarter more.
	need := (size + int64(w.options.Slots)*packed.DataSize(t.Curves, clusters+1)) * 5 / 4
	if size < smallData || need <= room() {
		return nil
	}
	w.cache.clear()
	debug.FreeOSMemory()
	if left := room(); need > left {
		return fmt.Errorf("it needs about %d MB of memory for %d curves of %d coordinates, and has %d MB. Give it more memory or fewer --slots",
			need/1e6, t.Curves, t.Coordinates, max(0, left)/1e6)
	}
	return nil
}

// room is the bytes that this process may still take. It is known on Linux only.
func room() int64 {
	unused := []metrics.Sample{{Name: "/memory/classes/heap/free:bytes"}, {Name: "/memory/classes/heap/released:bytes"}}
	metrics.Read(unused)
	return roomUnder(os.DirFS("/"), int64(unused[0].Value.Uint64()+unused[1].Value.Uint64()))
}

// roomUnder is the least of what the machine, the control groups and the process's own limits leave.
// reusable is mapped already, and so does not count against the last.
func roomUnder(root fs.FS, reusable int64) int64 {
	// number reads what follows a label. It is 0 for a file that is absent, and for "max" or "unlimited".
	number := func(file, label string) (n int64) {
		text, _ := fs.ReadFile(root, file)
		if _, rest, found := strings.Cut("\n"+string(text), "\n"+label); found {
			_, _ = fmt.Sscan(rest, &n)
		}
		return n
	}
	least := int64(math.MaxInt64)
	within := func(limit, used int64) {
		if limit > 0 {
			least = min(least, limit-max(0, used))
		}
	}
	const status, limits = "proc/self/status", "proc/self/limits"
	within((number("proc/meminfo", "MemAvailable:")+number("proc/meminfo", "SwapFree:"))<<10, 0)
	within(number(limits, "Max address space"), number(status, "VmSize:")<<10-reusable)
	within(number(limits, "Max data size"), number(status, "VmData:")<<10-reusable)
	groups, _ := fs.ReadFile(root, "proc/self/cgroup")
	for line := range strings.Lines(string(groups)) {
		// Version 2 has one tree, and version 1 a tree for memory. A limit may be set at any level.
		top, limit, used := "sys/fs/cgroup", "memory.max", "anon "
		group, found := strings.CutPrefix(line, "0::")
		if !found {
			top, limit, used = "sys/fs/cgroup/memory", "memory.limit_in_bytes", "total_rss "
			_, group, found = strings.Cut(line, ":memory:")
		}
		for dir := path.Join(top, strings.TrimSpace(group)); found && strings.HasPrefix(dir, top); dir = path.Dir(dir) {
			within(number(path.Join(dir, limit), ""), number(path.Join(dir, "memory.stat"), used))
		}
	}
	return least
}
