package read

import (
	"cmp"
	"iter"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// track is whom a point belongs to, before any cut.
type track struct {
	id, channel, label string
	// copy keeps apart the curves of a wide table that have one id.
	copy int
}

type point struct {
	track, line int32
	arg, value  float64
}

// chunkSize is the number of points in a block, so that growing never copies them.
const chunkSize = 1 << 14

// collector gathers points that come in any order, and sorts them into curves.
type collector struct {
	*part
	axis     timeAxis
	labelled bool
	// series says that the points have no ids, so that they must be cut.
	series bool
	// apart is advice on a column that tells the values at one argument apart, if there is one.
	apart string

	tracks []track
	index  map[track]int32
	last   int32
	// spaced has the ids by their spaceless form, from when the first with a space is seen.
	spaced map[string]string
	chunks [][]point
	count  int
	lo, hi float64
}

func (p *part) newCollector(axis timeAxis, labelled bool) *collector {
	return &collector{part: p, axis: axis, labelled: labelled, index: map[track]int32{}}
}

func (c *collector) addTrack(t track) int32 {
	c.tracks = append(c.tracks, t)
	return int32(len(c.tracks) - 1)
}

func (c *collector) trackOf(t track) int32 {
	if len(c.tracks) > 0 && c.tracks[c.last] == t {
		return c.last
	}
	var known bool
	if c.last, known = c.index[t]; !known {
		t.id, t.channel = strings.Clone(t.id), strings.Clone(t.channel) // they are parts of a whole line
		plain := t
		plain.id = c.spelledID(t.id)
		if plain != t {
			c.last, known = c.index[plain]
		}
		if !known {
			c.last = c.addTrack(plain)
			c.index[plain] = c.last
		}
		if plain != t {
			c.index[t] = c.last
		}
	}
	return c.last
}

// spelledID is the first of the ids that differ from this one only in their spaces.
func (c *collector) spelledID(id string) string {
	id = c.plainID(id)
	bare := spaceless(id)
	if c.spaced == nil {
		if bare == id {
			return id
		}
		c.spaced = map[string]string{}
		for _, t := range c.tracks {
			c.spaced[t.id] = t.id
		}
	}
	first, known := c.spaced[bare]
	if !known {
		c.spaced[bare] = id
	} else if first != id && c.revised() {
		c.note("took ids that differ only in their spaces as one")
		return first
	}
	return id
}

func (c *collector) add(track int32, line int, arg, value float64) {
	if c.count == 0 {
		c.lo, c.hi = arg, arg
	}
	if c.count%chunkSize == 0 {
		c.chunks = append(c.chunks, make([]point, 0, min(chunkSize, 64+c.count)))
	}
	last := &c.chunks[len(c.chunks)-1]
	*last = append(*last, point{track, int32(line), arg, value})
	c.count, c.lo, c.hi = c.count+1, min(c.lo, arg), max(c.hi, arg)
}

func (c *collector) points() iter.Seq[*point] {
	return func(yield func(*point) bool) {
		for _, chunk := range c.chunks {
			for i := range chunk {
				if !yield(&chunk[i]) {
					return
				}
			}
		}
	}
}

// firstLine is the line of a track's first point.
func (c *collector) firstLine(track int) int {
	for p := range c.points() {
		if int(p.track) == track {
			return int(p.line)
		}
	}
	return 0
}

func (c *collector) finish() (*part, error) {
	c.index, c.spaced = nil, nil
	if c.count == 0 {
		return nil, c.errorf("every value is missing: name the column of values with --value-column, or check --missing")
	}
	if c.series || c.cuts(c.axis, []float64{c.lo, c.hi}) {
		if err := c.cut(); err != nil {
			return nil, err
		}
	}
	slots, err := c.assignSlots()
	if err != nil {
		return nil, err
	}
	if err := c.fillCurves(slots); err != nil {
		return nil, err
	}
	return c.part, c.finishAxis(c.axis)
}

// assignSlots sets the part's ids, labels and channels, and gives each track's place among all
// the curves of all the channels.
func (c *collector) assignSlots() ([]int, error) {
	type identity struct {
		id   string
		copy int
	}
	c.IDs, c.Labels, c.Channels = nil, nil, nil
	rows, channels := make(map[identity]int, len(c.tracks)), map[string]int{}
	rowOf, channelOf := make([]int, len(c.tracks)), make([]int, len(c.tracks))
	var labels []string
	for i, t := range c.tracks {
		row, known := rows[identity{key(t.id), t.copy}]
		if !known {
			row, rows[identity{key(t.id), t.copy}] = len(c.IDs), len(c.IDs)
			c.IDs, labels = append(c.IDs, t.id), append(labels, t.label)
		}
		if labels[row] = cmp.Or(labels[row], t.label); t.label != "" && t.label != labels[row] {
			return nil, c.errorAt(c.firstLine(i), 0, "the curve %s has the labels %s and %s: give it one, or set --label-column none", notation.Quote(t.id), notation.Quote(labels[row]), notation.Quote(t.label))
		}
		channel, known := channels[key(t.channel)]
		if !known {
			channel, channels[key(t.channel)] = len(c.Channels), len(c.Channels)
			c.Channels = append(c.Channels, curves.Channel{Name: t.channel, Source: c.name})
		}
		if len(c.Channels) > limit.Channels {
			return nil, c.errorf("more than the limit of %d channels: check --channel-column", limit.Channels)
		}
		rowOf[i], channelOf[i] = row, channel
	}
	if c.labelled {
		c.Labels = labels
	}
	if err := limit.CheckSize(len(c.IDs)*len(c.Channels), c.count); err != nil {
		return nil, c.errorf("%w", err)
	}
	for i := range rowOf {
		rowOf[i] += channelOf[i] * len(c.IDs)
	}
	return rowOf, nil
}

// fillCurves sorts the points by curve and then by argument, and stores the curves.
func (c *collector) fillCurves(slots []int) error {
	ends := make([]int, len(c.IDs)*len(c.Channels)+1)
	for p := range c.points() {
		ends[slots[p.track]+1]++
	}
	for s := 1; s < len(ends); s++ {
		ends[s] += ends[s-1]
	}
	order := make([]int32, c.count)
	next := int32(0)
	for p := range c.points() {
		order[ends[slots[p.track]]] = next
		ends[slots[p.track]]++
		next++
	}
	var store curveStore
	var own []point
	var args, values []float64
	var found repeats
	start := 0
	taken := make([]int, len(c.chunks))
	for s, end := range ends[:len(ends)-1] {
		own = own[:0]
		for _, i := range order[start:end] {
			chunk := int(i) / chunkSize
			own = append(own, c.chunks[chunk][int(i)%chunkSize])
			if taken[chunk]++; taken[chunk] == chunkSize {
				c.chunks[chunk] = nil // makes room for the curves
			}
		}
		start = end
		slices.SortFunc(own, func(a, b point) int { return cmp.Or(cmp.Compare(a.arg, b.arg), cmp.Compare(a.value, b.value)) })
		args, values = found.merge(args[:0], values[:0], own, s%len(c.IDs))
		if err := limit.CheckPoints(len(args)); err != nil {
			return c.errorf("%w", err)
		}
		channel := &c.Channels[s/len(c.IDs)]
		channel.Curves = append(channel.Curves, store.keep(store.share(args), values))
	}
	c.chunks = nil
	return found.report(c)
}

// repeats counts the points whose curve has another at the same argument.
type repeats struct {
	equal, differing int
	// lines and row are those of the first that differ.
	lines [2]int
	row   int
}

// merge appends sorted points, with the mean of those that share an argument.
func (r *repeats) merge(args, values []float64, points []point, row int) (_, _ []float64) {
	for len(points) > 0 {
		first, count, sum := points[0], 1, 0.0
		for ; count < len(points) && points[count].arg == first.arg; count++ {
			sum += points[count].value/2 - first.value/2 // halves cannot overflow
		}
		if last := points[count-1]; last.value == first.value {
			r.equal += count - 1
		} else {
			if r.differing == 0 {
				r.lines, r.row = [2]int{int(min(first.line, last.line)), int(max(first.line, last.line))}, row
			}
			r.differing += count - 1
			half := min(sum/float64(count), last.value/2-first.value/2)
			first.value = first.value + half + half
		}
		args, values, points = append(args, first.arg), append(values, first.value), points[count:]
	}
	return args, values
}

func (r *repeats) report(c *collector) error {
	if r.equal > 0 {
		c.note("dropped %d repeated %s", r.equal, plural(r.equal, "point"))
	}
	if r.differing == 0 {
		return nil
	}
	c.note("averaged %d %s at repeated arguments", r.differing, plural(r.differing, "value"))
	switch id := notation.Quote(c.IDs[r.row]); {
	case c.options.AverageRepeats:
	case 10*r.differing > c.count:
		return c.errorAt(r.lines[1], 0, "the curve %s has another value at this argument on %s %d, and %d of the %d points are repeats: %s",
			id, c.lineWord, r.lines[0], r.differing, c.count,
			cmp.Or(c.apart, "add a column that tells them apart, or set --average-repeats if they are replicates of one measurement"))
	default:
		c.warn("averaged %d %s at repeated arguments, first for the curve %s on %ss %d and %d", r.differing, plural(r.differing, "value"), id, c.lineWord, r.lines[0], r.lines[1])
	}
	return nil
}
