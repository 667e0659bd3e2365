// Package heap is the one place where the commands tune the garbage collector.
package heap

import (
	"os"
	"runtime"
	"runtime/debug"
	"runtime/metrics"
)

// Go lets the heap double between collections. A small heap is then collected many times a second,
// and a large one, which is mostly blocks of numbers that cost little to scan, wastes its own size.
const (
	// leastGrowth is in bytes, and leastPercent is of the live heap.
	leastGrowth  = 32 << 20
	leastPercent = 25
	// smallestHeap is what the runtime takes any smaller live heap to be.
	smallestHeap = 4 << 20
)

// Manage sets the growth that is allowed after each collection, for the rest of the process. It
// leaves the collector alone if GOGC is set.
func Manage() {
	if os.Getenv("GOGC") == "" {
		adjust(0)
	}
}

func adjust(was int) {
	live := []metrics.Sample{{Name: "/gc/heap/live:bytes"}}
	metrics.Read(live)
	percent := max(leastPercent, int(100*leastGrowth/max(smallestHeap, live[0].Value.Uint64())))
	if percent != was {
		debug.SetGCPercent(percent)
	}
	// The next collection frees this. It holds a pointer so that it is not packed with other objects.
	runtime.AddCleanup(new(*byte), adjust, percent)
}
