package parquet

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"math/big"
	"strconv"
	"strings"
	"time"

	library "github.com/parquet-go/parquet-go"
	"github.com/parquet-go/parquet-go/format"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
)

const localTime = "2006-01-02T15:04:05.999999"

// speller writes the values of a type as text. Instants are written by the clock of zone, or of UTC.
func speller(t library.Type, zone *time.Location) (spell func(library.Value) string, textual bool) {
	var logical format.LogicalTypeValue
	if t.LogicalType() != nil {
		logical = t.LogicalType().Value
	}
	switch logical := logical.(type) {
	case *format.DateType:
		return func(v library.Value) string {
			return time.Unix(integer(v)*curves.SecondsPerDay, 0).UTC().Format(time.DateOnly)
		}, false
	case *format.TimeType:
		return func(v library.Value) string { return instant(integer(v), logical.Unit).UTC().Format("15:04:05.999999") }, false
	case *format.TimestampType:
		layout := localTime
		if logical.IsAdjustedToUTC {
			layout += "Z07:00"
		}
		return func(v library.Value) string {
			return instant(integer(v), logical.Unit).In(cmp.Or(zone, time.UTC)).Format(layout)
		}, false
	case *format.DecimalType:
		return func(v library.Value) string { return fmt.Sprintf("%se%d", unscaled(v), -logical.Scale) }, false
	case *format.UUIDType:
		return func(v library.Value) string { return hex.EncodeToString(v.ByteArray()) }, true
	case *format.IntType:
		if !logical.IsSigned && logical.BitWidth == 32 {
			return func(v library.Value) string { return strconv.FormatUint(uint64(v.Uint32()), 10) }, false
		} else if !logical.IsSigned {
			return func(v library.Value) string { return strconv.FormatUint(uint64(integer(v)), 10) }, false
		}
	}
	return spellPlain, t.Kind() == library.ByteArray
}

func spellPlain(v library.Value) string {
	switch v.Kind() {
	case library.Boolean:
		return strings.ToUpper(strconv.FormatBool(v.Boolean()))
	case library.Int32, library.Int64:
		return strconv.FormatInt(integer(v), 10)
	case library.Int96: // an old form of timestamp: the nanoseconds of the day, and a Julian day
		const julianEpoch = 2_440_588
		parts := v.Int96()
		return time.Unix((int64(parts[2])-julianEpoch)*curves.SecondsPerDay, int64(parts[1])<<32|int64(parts[0])).UTC().Format(localTime)
	case library.Float:
		return strconv.FormatFloat(float64(v.Float()), 'g', -1, 64)
	case library.Double:
		return strconv.FormatFloat(v.Double(), 'g', -1, 64)
	default:
		return tabular.Trim(strings.ToValidUTF8(string(v.ByteArray()), "\ufffd"))
	}
}

func integer(v library.Value) int64 {
	if v.Kind() == library.Int32 {
		return int64(v.Int32())
	}
	return v.Int64()
}

func instant(count int64, unit format.TimeUnit) time.Time {
	switch unit.Value.(type) {
	case *format.MilliSeconds:
		return time.UnixMilli(count)
	case *format.MicroSeconds:
		return time.UnixMicro(count)
	}
	return time.Unix(0, count)
}

// unscaled is a decimal's digits. Those in bytes are in big-endian two's complement.
func unscaled(v library.Value) *big.Int {
	if v.Kind() == library.Int32 || v.Kind() == library.Int64 {
		return big.NewInt(integer(v))
	}
	raw := v.ByteArray()
	digits := new(big.Int).SetBytes(raw)
	if len(raw) > 0 && raw[0] >= 0x80 {
		digits.Sub(digits, new(big.Int).Lsh(big.NewInt(1), uint(8*len(raw))))
	}
	return digits
}
