package page

import (
	"fmt"
	"image/color"
	"strings"
)

// hue is one colour, as it is on a light and on a dark ground.
type hue struct{ light, dark uint32 }

// hues are six of Okabe and Ito's colours for colour-blind readers, some made lighter for a
// dark ground. No more can be told apart, so with more clusters the colours repeat,
// and each cluster gets a panel of its own.
var hues = [...]hue{
	{0x0072b2, 0x3d8fe0},
	{0xe69f00, 0xf0b030},
	{0x009e73, 0x009e73},
	{0xcc79a7, 0xe08cbb},
	{0x56b4e9, 0x9adcff},
	{0xd55e00, 0xd55e00},
}

// outlierHue is neutral, and outliers are dashed as well.
var outlierHue = hue{0x30353b, 0xd5d9de}

func hueOf(group int) hue { return hues[group%len(hues)] }

// onPaper is the colour for the figures, with an opacity from 0 to 1.
func (h hue) onPaper(opacity float64) color.Color {
	return color.NRGBA{uint8(h.light >> 16), uint8(h.light >> 8), uint8(h.light), uint8(255 * opacity)}
}

func paletteStyle() string {
	var style strings.Builder
	declare := func(name string, h hue) {
		fmt.Fprintf(&style, ":root { --%s: #%06x; }\n:root[data-theme=\"dark\"] { --%[1]s: #%06[3]x; }\n", name, h.light, h.dark)
	}
	fmt.Fprintf(&style, ":root { --hues: %d; }\n", len(hues))
	declare("odd", outlierHue)
	for i, h := range hues {
		declare(fmt.Sprintf("hue%d", i), h)
		fmt.Fprintf(&style, ".hue%d { color: var(--hue%[1]d); }\n", i)
	}
	return style.String()
}
