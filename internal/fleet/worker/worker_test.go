package worker

import (
	"math"
	"strconv"
	"testing"
	"testing/fstest"
	"testing/synctest"
	"time"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

func TestTheCacheDropsWhatWasUsedLongestAgo(t *testing.T) {
	data, err := fit.NewData(1, 1, func(int, []float64) {})
	if err != nil {
		t.Fatal(err)
	}
	var c dataCache
	for i := range cachedSets + 1 {
		c.put(strconv.Itoa(i), data)
		c.get("0")
	}
	if c.get("0") == nil || c.get("1") != nil || c.get("2") == nil {
		t.Errorf("it holds %v", c.recent)
	}
}

func TestIdleTimeRunsOnlyWhileNoSlotHasATask(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var idle idleTimer
		expired, began := make(chan time.Time), time.Now()
		defer idle.start(time.Minute, func() { expired <- time.Now() })()
		idle.hold()
		idle.hold()
		idle.release()
		time.Sleep(time.Hour)
		idle.release()
		if after := (<-expired).Sub(began); after != time.Hour+time.Minute {
			t.Errorf("it expired after %s", after)
		}
	})
}

func TestALimitOfOneCoreIsSeenInBothKindsOfControlGroup(t *testing.T) {
	v2 := func(limit string) fstest.MapFS { return fstest.MapFS{"cpu.max": {Data: []byte(limit + " 100000\n")}} }
	v1 := func(limit string) fstest.MapFS {
		return fstest.MapFS{"cpu/cpu.cfs_quota_us": {Data: []byte(limit + "\n")}, "cpu/cpu.cfs_period_us": {Data: []byte("100000\n")}}
	}
	for limit, want := range map[string]bool{"50000": true, "100000": true, "150000": false, "max": false, "-1": false} {
		if limitedToOneCore(v1(limit)) != want || limitedToOneCore(v2(limit)) != want {
			t.Errorf("a quota of %s should give %t", limit, want)
		}
	}
	if limitedToOneCore(fstest.MapFS{}) {
		t.Error("no control group is a limit")
	}
}

func TestRoomIsTheLeastThatAnyLimitLeaves(t *testing.T) {
	for want, files := range map[int64]map[string]string{
		math.MaxInt64: {"proc/self/cgroup": "0::/\n", "sys/fs/cgroup/memory.max": "max\n", "proc/self/limits": "Max data size  unlimited  unlimited  bytes\n"},
		3 << 10:       {"proc/meminfo": "MemTotal: 9 kB\nMemAvailable:  2 kB\nSwapFree: 1 kB\n"},
		4000 - 1024:   {"proc/self/limits": "Limit\nMax address space  3900  9000  bytes\n", "proc/self/status": "Name: w\nVmSize:\t1 kB\n"},
		600: {
			"proc/self/cgroup": "0::/job/step\n", "sys/fs/cgroup/job/step/memory.max": "max\n",
			"sys/fs/cgroup/job/memory.max": "1000\n", "sys/fs/cgroup/job/memory.stat": "anon 400\nfile 500\n",
		},
		700: {
			"proc/self/cgroup":                           "5:cpu:/\n4:memory:/docker/unseen\n",
			"sys/fs/cgroup/memory/memory.limit_in_bytes": "1000\n", "sys/fs/cgroup/memory/memory.stat": "rss 1\ntotal_rss 300\n",
		},
	} {
		root := fstest.MapFS{}
		for name, text := range files {
			root[name] = &fstest.MapFile{Data: []byte(text)}
		}
		if got := roomUnder(root, 100); got != want {
			t.Errorf("%v leaves %d bytes, want %d", files, got, want)
		}
	}
}
