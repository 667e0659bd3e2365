package answer

import (
	"math/rand/v2"
	"strings"
	"testing"
	"time"
)

func TestClustersOfDaysAreNamedByTheCalendar(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	count := func(holds ...bool) (n int) {
		for i, h := range holds {
			if h {
				n += 1 << i
			}
		}
		return n
	}
	weekend := func(d time.Time) bool { return d.Weekday()%6 == 0 }
	for _, c := range []struct {
		layout  string
		cluster func(time.Time) int
		want    string
	}{
		{time.DateOnly, func(d time.Time) int { return count(weekend(d) || d.YearDay()%40 == 0) }, "Mon-Fri|Sat-Sun||"},
		{time.DateTime, func(d time.Time) int { return count(weekend(d), d.Month()%11 < 3) }, "Mon-Fri, Mar-Oct|Sat-Sun, Mar-Oct|Mon-Fri, Nov-Feb|Sat-Sun, Nov-Feb"},
		{time.DateOnly, func(d time.Time) int { return count(d.Weekday()%4 == 1) }, "Tue-Thu and Sat-Sun|Mon and Fri||"},
		{time.DateOnly, func(time.Time) int { return random.IntN(30) / 9 }, "|||"},
		{"day 002", func(d time.Time) int { return count(weekend(d)) }, "|||"},
	} {
		var ids []string
		var memberships []int
		for day := range 365 {
			date := time.Date(2025, 1, 1+day, 6, 0, 0, 0, time.UTC)
			ids, memberships = append(ids, date.Format(c.layout)), append(memberships, c.cluster(date))
		}
		if got := strings.Join(whenOf(memberships, 4, func(i int) string { return ids[i] }), "|"); got != c.want {
			t.Errorf("got %q, want %q", got, c.want)
		}
	}
}
