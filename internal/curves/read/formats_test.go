package read

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/parquet-go/parquet-go"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
)

// npyFile is a file of version 1, as numpy.save writes it.
func npyFile(kind, fortran, shape string, order binary.ByteOrder, data any) string {
	header := fmt.Sprintf("{'descr': '%s', 'fortran_order': %s, 'shape': (%s), }\n", kind, fortran, shape)
	file, err := binary.Append(binary.LittleEndian.AppendUint16([]byte("\x93NUMPY\x01\x00"), uint16(len(header))), order, []byte(header))
	if err == nil {
		file, err = binary.Append(file, order, data)
	}
	if err != nil {
		panic(err)
	}
	return string(file)
}

var (
	little, big = binary.LittleEndian, binary.BigEndian

	twoRows    = "1 1=5 2=-1 3=4 4=2; 2 1=3 2=9 3=2 4=7"
	npyMatrix  = npyFile("<f8", "False", "2, 4", little, []float64{5, -1, 4, 2, 3, 9, 2, 7})
	arffHeader = "% made up\n@RELATION 'a set'\n@attribute 'first id' string\n@attribute t1 real\n@attribute t2 NUMERIC\n@attribute t4 numeric\n@attribute class {1,'b c'}\n\n@data\n"
)

var formatReadings = []reading{
	{".npy", npyMatrix, none, twoRows, "NumPy"},
	{".npy in Fortran order", npyFile(">i2", "True", "2, 4", big, []int16{5, 3, -1, 9, 4, 2, 2, 7}), none, twoRows, ""},
	{".npy in columns", npyFile("<f4", "False", "4, 2", little, []float32{5, 3, -1, 9, 4, 2, 2, 7}), curves.Options{Layout: curves.Columns}, twoRows, ""},
	{".npy of half floats", npyFile("<f2", "False", "1, 4", little, []uint16{0x3e00, 0xc000, 0x7e00, 1}), none, "1 1=1.5 2=-2 4=5.960464477539063e-08", ""},
	{".npy of channels", npyFile("|u1", "False", "1, 2, 3", little, []uint8{1, 2, 3, 4, 5, 200}), none, "1 1=1 2=2 3=3 | 1=4 2=5 3=200", "curves × channels × points"},
	{".npy of channels last", npyFile("|u1", "False", "1, 3, 2", little, []uint8{1, 4, 2, 5, 3, 6}), none, "1 1=1 2=2 3=3 | 1=4 2=5 3=6", "curves × points × channels"},
	{".npy of a series", npyFile("<i8", "False", "4,", little, []int64{5, 1, 4, 2}), curves.Options{Period: span("2")}, "1 1=5 2=1; 3 1=4 2=2", ""},
	{".npz", zipped("x.npy", npyMatrix), none, twoRows, ""},

	{"ARFF", arffHeader + "'007',5,?,4,1 % a remark\n\"x, y\", 3, 9, 2, 'b c',{2}\n", none, "007/1 1=5 4=4; x, y/b c 1=3 2=9 4=2", "ARFF"},
	{"sparse ARFF", arffHeader + "{0 a, 1 5, 3 4}\n{0 b, 2 9, 4 'b c'}\n", none, "a/1 1=5 2=0 4=4; b/b c 1=0 2=9 4=0", ""},
	{"relational ARFF", "@relation r\n@attribute all relational\n@attribute a real\n@attribute b real\n@attribute c real\n@end all\n@attribute k {u,v}\n@data\n'1,2,3\\n4,5,6',u\n'7,8,?\\n9,1,2',v\n",
		none, "1/u 1=1 2=2 3=3 | 1=4 2=5 3=6; 2/v 1=7 2=8 | 1=9 2=1 3=2", ""},

	{"zip", zipped("README.txt", "notes", "__MACOSX/._a.csv", "x", "data/a.csv", plainText), none, plainCurves, "a.csv"},
	{"a workbook in a zip", zipped("a.xlsx", bareWorkbook(bareSheet)), none, "ab 0=2 2=0.1", ""},
	{"one of a zip", zipped("a.csv", "x", "b.csv", plainText), curves.Options{Sheet: "b"}, plainCurves, ""},
}

func TestFormats(t *testing.T) { checkReadings(t, formatReadings) }

var formatRefusals = []refusal{
	{".npy cut short", npyMatrix[:len(npyMatrix)-1], none, []string{"cut short"}},
	{".npy of objects", npyFile("|O", "False", "2,", little, []byte{}), none, []string{"astype(float)"}},
	{".npy of four dimensions", npyFile("<f8", "False", "1, 1, 1, 1", little, 1.0), none, []string{"shape"}},
	{".npy past the limit", npyFile("<f8", "False", "99999999999, 99999999999", little, 1.0), none, []string{"500000000 values"}},
	{".npy that promises too much", npyFile("<f8", "False", "20000, 20000", little, 1.0), none, []string{"cut short"}},
	{".npy with a huge header", "\x93NUMPY\x02\x00\xff\xff\xff\x7f", none, []string{"64 KiB"}},
	{"ARFF with a short line", arffHeader + "a,1,2,3,1\nb,1,2\n", none, []string{"line 11", "3 values for 5"}},
	{"ARFF with a bad index", arffHeader + "{9 1}\n", none, []string{"line 10"}},
	{"ARFF without data", arffHeader, none, []string{"no curve"}},
	{"a zip of two", zipped("a.csv", plainText, "b.csv", plainText), none, []string{`--sheet "a.csv"`}},
	{"a zip in a zip", zipped("a.zip", zipped("a.csv", plainText)), none, []string{"unpack it"}},
	{"a zip that unpacks too far", zipped("a.csv", strings.Repeat(" ", limit.FreeUnpack+1)), none, []string{"200 times"}},
	{"Parquet with a false footer", "PAR1\x15\x00\xff\xff\xff\x7fPAR1", none, []string{"longer than the file"}},

	{"JCAMP-DX", "##TITLE=x\n##JCAMP-DX=4.24\n##XYPOINTS=(XY..XY)\n1, 2\n2, 3\n", none, []string{"JCAMP-DX", "CSV"}},
	{"NEM12", "100,NEM12,203106100800,A,B\n300,20310506,1,2,3\n", none, []string{"NEM12", "--period"}},
	{"R data", gzipped("RDX3\nX\n\x00\x00\x00\x03"), none, []string{"R data", "write.csv"}},
	{"MATLAB", "MATLAB 7.3 MAT-file", none, []string{".mat", "writematrix"}},
	{"OpenDocument", zipped("content.xml", "", "META-INF/manifest.xml", ""), none, []string{".ods"}},
	{"fixed width with flags", strings.Repeat("ZZ01210101TMAX   79  Z   82  Z   88  Z\n", 6), none, []string{"fixed-width", "read_fwf"}},
	{"fixed width with holes", "site   t1   t2   t3   t4\n" + strings.Repeat("a     1.5  2.5  3.5  4.5\nb     1.5-99.9  3.5  4.5\nc     1.5       3.5\n", 3), none, []string{"fixed-width"}},
}

func TestFormatRefusals(t *testing.T) {
	checkRefusals(t, formatRefusals)
	_, err := readFiles(t, none, "x.RData", "\xfd7zXZ\x00\x00\x01\x02\x03\x04\x05\x06\x07")
	checkMessage(t, err, "R data")
}

func parquetFile[Row any](t *testing.T, rows []Row, options ...parquet.WriterOption) string {
	t.Helper()
	var file bytes.Buffer
	if err := parquet.Write(&file, rows, options...); err != nil {
		t.Fatal(err)
	}
	return file.String()
}

func TestParquetKeepsItsTypes(t *testing.T) {
	type wide struct {
		A  *float64 `parquet:"0"`
		B  float32  `parquet:"1"`
		C  int64    `parquet:"2,decimal(3:10)"`
		D  uint32   `parquet:"3"`
		ID string   `parquet:"__index_level_0__"`
	}
	type timed struct {
		At    time.Time `parquet:"at,timestamp(microsecond)"`
		Value float64   `parquet:"kWh"`
	}
	type daily struct {
		Who   string  `parquet:"who"`
		Day   int32   `parquet:"when,date"`
		Value float64 `parquet:"what"`
	}
	type nested struct {
		ID     string    `parquet:"id"`
		Values []float64 `parquet:"values,list"`
	}
	var hourly []timed
	for n := range days.curves * 24 {
		hourly = append(hourly, timed{time.Date(2031, time.May, 5, 15+n, 0, 0, 0, time.UTC), days.value(n/24, n%24)})
	}
	inTokyo := parquet.KeyValueMetadata("pandas", `{"index_columns":[{"kind":"range"}],"columns":[{"field_name":"at","metadata":{"timezone":"Asia/Tokyo"}}]}`)
	series := parquetFile(t, hourly, inTokyo, parquet.MaxRowsPerRowGroup(100), parquet.Compression(&parquet.Snappy))
	checkReadings(t, []reading{
		{"wide", parquetFile(t, []wide{{new(0.3), 0.5, -1234, 1 << 31, "007"}, {nil, 2, 5, 1, "010"}}, parquet.KeyValueMetadata("pandas", `{"index_columns":["__index_level_0__"]}`)),
			none, "007 0=0.3 1=0.5 2=-1.234 3=2.147483648e+09; 010 1=2 2=0.005 3=1", "Parquet"},
		{"a series in its zone", series, curves.Options{Period: span("24h")}, byDay, ""},
		{"dates", parquetFile(t, []daily{{"01", 1, 5}, {"01", 2, 6}, {"1", 1, 7}, {"1", 2, 9}}), none, "01 1970-01-02=5 1970-01-03=6; 1 1970-01-02=7 1970-01-03=9", ""},
	})
	checkRefusals(t, []refusal{
		{"lists", parquetFile(t, []nested{{"a", []float64{1, 2}}}), none, []string{`"values"`, "explode"}},
		{"cut short", series[:len(series)/2], none, []string{"cut short"}},
	})
	for at := 4; at < len(series); at += 97 {
		set, err := readText(series[:at]+"\xff"+series[at+1:], curves.Options{Period: span("24h")})
		checkOutcome(t, set, err)
	}
}

func TestOneCurveAFile(t *testing.T) {
	for name, c := range map[string]struct {
		head, line string
		options    curves.Options
		first      float64
	}{
		"two columns":  {"nm,Abs\n", "%d,%s", none, 0},
		"no header":    {"Spectrometer: X1\nPixels: 12\n>>>Begin<<<\n", "%d\t%s", curves.Options{Stack: true}, 0},
		"a named one":  {"Wavelength,Abs,Reference,Signal\n", "%d,%s,9000.5,61.5", curves.Options{ValueColumns: []string{"Abs"}}, 0},
		"for a model":  {"nm,Abs\n", "%d,%s", curves.Options{Stack: true, Trained: &curves.Options{Edition: curves.Edition}}, 0},
		"values alone": {"", "%[2]s", none, 1},
	} {
		dir := t.TempDir()
		files := map[string]string{".hidden": "x", "README.md": "x"}
		for i := range plate.curves {
			files[well(i)+".csv"] = c.head + lines(0, 12, func(j int) string { return fmt.Sprintf(c.line, j, plate.cell(i, j)) })
		}
		for file, text := range files {
			if err := os.WriteFile(filepath.Join(dir, file), []byte(text), 0o600); err != nil {
				t.Fatal(err)
			}
		}
		list, _ := filepath.Glob(filepath.Join(dir, "*.csv")) // a valid pattern
		for _, paths := range [][]string{{dir}, list} {
			if set, err := Files(paths, nil, c.options); err != nil || show(set) != plate.want(well, c.first, 1) || len(set.Warnings) > 0 {
				t.Errorf("%s: %+v, %v", name, set, err)
			}
		}
	}
}
