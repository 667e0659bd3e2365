package page

// axis is one side of a chart.
type axis struct {
	Title string `json:"title"`
	Span  span   `json:"span"`
	Ticks []tick `json:"ticks"`
}

func numberAxis(title string, s span, parts float64) axis {
	return axis{title, s, s.roundTicks(s.roundStep(parts))}
}

func wholeAxis(title string, s span, parts float64) axis {
	return axis{title, s, s.roundTicks(max(1, s.roundStep(parts)))}
}

// argumentAxis is the horizontal axis of a channel, in a panel that has room for about so many parts.
func (c *channel) argumentAxis(parts float64) axis {
	a := numberAxis(c.Argument, spanOf(c.Args), parts)
	if c.Ticks != nil {
		a.Ticks = thinned(c.Ticks, int(parts))
	}
	return a
}

// thinned keeps every so-many-th tick, to leave no more than most.
func thinned(ticks []tick, most int) []tick {
	var kept []tick
	for i := 0; i < len(ticks); i += (len(ticks) + most - 1) / most {
		kept = append(kept, ticks[i])
	}
	return kept
}
