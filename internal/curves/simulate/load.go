package simulate

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

const (
	loadYear = 2025
	dayHours = 24
)

var holidays = []string{"01-01", "04-18", "04-21", "05-01", "05-29", "06-09", "12-24", "12-25", "12-26", "12-31"}

// meterFaults spoil the readings of a day, by its date. NaN is a reading that is missing.
var meterFaults = map[string]func(day []float64, random *rand.Rand){
	"03-11": func(day []float64, _ *rand.Rand) { fill(day[9:18], day[9]) },
	"05-17": func(day []float64, _ *rand.Rand) { day[14] += 400 },
	"07-22": func(day []float64, _ *rand.Rand) { fill(day[13:19], 0) },
	"09-03": func(day []float64, _ *rand.Rand) { fill(day[2:5], math.NaN()) },
	"10-15": func(day []float64, random *rand.Rand) {
		for hour := range day {
			day[hour] += 45 * random.NormFloat64()
		}
	},
	"11-20": func(day []float64, _ *rand.Rand) { copy(day, slices.Concat(day[dayHours-2:], day[:dayHours-2])) },
}

// WriteLoad writes a year of a district's hourly electricity load in kW, as its meter would. Working
// days differ from weekends and holidays, winter is heavier than summer, and the meter has a few faults.
func WriteLoad(w io.Writer, seed uint64) error {
	out, random := bufio.NewWriter(w), rand.New(rand.NewPCG(seed, stream))
	fmt.Fprintln(out, "time,load_kw")
	weather := 0.0
	for date := time.Date(loadYear, time.January, 1, 0, 0, 0, 0, time.UTC); date.Year() == loadYear; date = date.AddDate(0, 0, 1) {
		weather = 0.7*weather + 0.03*random.NormFloat64()
		day := drawDay(date, weather, random)
		if spoil := meterFaults[date.Format("01-02")]; spoil != nil {
			spoil(day, random)
		}
		for hour, load := range day {
			fmt.Fprintf(out, "%s %02d:00,", date.Format(time.DateOnly), hour)
			if !math.IsNaN(load) {
				fmt.Fprintf(out, "%.1f", load)
			}
			fmt.Fprintln(out)
		}
	}
	return out.Flush()
}

// drawDay gives a day's true load. weather is the share by which it departs from the season's.
func drawDay(date time.Time, weather float64, random *rand.Rand) []float64 {
	season := 1 + 0.06*math.Cos(2*math.Pi*float64(date.YearDay()-15)/365) + weather
	morning, morningHour, daytime := 120.0, 8.0, 210.0
	if weekday := date.Weekday(); weekday == time.Saturday || weekday == time.Sunday || slices.Contains(holidays, date.Format("01-02")) {
		morning, morningHour, daytime = 50, 10.5, 70
	}
	vary := func(height float64) float64 { return height + 12*random.NormFloat64() }
	morning, daytime, evening := vary(morning), vary(daytime), vary(170)
	day, drift := make([]float64, dayHours), 0.0
	for hour := range day {
		at := float64(hour)
		drift = 0.6*drift + 5*random.NormFloat64()
		day[hour] = season*(260+morning*bump(at, morningHour, 1.5)+daytime*bump(at, 13, 3.5)+evening*bump(at, 19.5, 2)) + drift
	}
	return day
}

func bump(at, center, width float64) float64 {
	return math.Exp(-(at - center) * (at - center) / (2 * width * width))
}

func fill(values []float64, value float64) {
	for i := range values {
		values[i] = value
	}
}
