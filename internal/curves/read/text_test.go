package read

import (
	"strings"
	"testing"
	"testing/iotest"

	"golang.org/x/text/encoding"
	"golang.org/x/text/encoding/charmap"
	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/encoding/unicode/utf32"

	"github.com/curvesweep/curvesweep/internal/curves"
)

const (
	plainText   = "id,0,1,2\na,1.5,2,3\nb,4,5,-6\n"
	plainCurves = "a 0=1.5 1=2 2=3; b 0=4 1=5 2=-6"
)

func encoded(e encoding.Encoding, text string) string {
	text, err := e.NewEncoder().String(text)
	if err != nil {
		panic(err)
	}
	return text
}

func plainWith(pairs ...string) string { return strings.NewReplacer(pairs...).Replace(plainText) }

var textReadings = []reading{
	{"plain", plainText, curves.Options{}, plainCurves, "standard input: one curve a row, 2 curves, 3 points from 0 to 2, no gaps"},
	{"gzip", gzipped(plainText), curves.Options{}, plainCurves, ""},
	{"BOM", "\ufeff" + plainText, curves.Options{}, plainCurves, ""},
	{"UTF-16", encoded(unicode.UTF16(unicode.LittleEndian, unicode.UseBOM), plainText), curves.Options{}, plainCurves, ""},
	{"UTF-16BE", encoded(unicode.UTF16(unicode.BigEndian, unicode.UseBOM), plainText), curves.Options{}, plainCurves, ""},
	{"UTF-16 with no mark", encoded(unicode.UTF16(unicode.BigEndian, unicode.IgnoreBOM), plainText), curves.Options{}, plainCurves, ""},
	{"UTF-32", encoded(utf32.UTF32(utf32.LittleEndian, utf32.UseBOM), plainText), curves.Options{}, plainCurves, ""},
	{"Windows-1252", encoded(charmap.Windows1252, "id,0,1,2\nZoë€,1,2,3\n"), curves.Options{}, "Zoë€ 0=1 1=2 2=3", "--encoding"},
	{"Windows-1251", encoded(charmap.Windows1251, "id,0,1,2\nЯна,1,2,3\n"), curves.Options{Encoding: "windows-1251"}, "Яна 0=1 1=2 2=3", ""},
	{"CRLF", plainWith("\n", "\r\n"), curves.Options{}, plainCurves, ""},
	{"CR", plainWith("\n", "\r"), curves.Options{}, plainCurves, ""},
	{"no last line end", strings.TrimSpace(plainText), curves.Options{}, plainCurves, ""},
	{"tabs", plainWith(",", "\t"), curves.Options{}, plainCurves, ""},
	{"bars", plainWith(",", "|"), curves.Options{}, plainCurves, ""},
	{"runs of blanks", plainWith(",", "  \t ", "\n", " \n  "), curves.Options{}, plainCurves, ""},
	{"space after commas", plainWith(",", ", "), curves.Options{}, plainCurves, ""},
	{"semicolons and commas", plainWith(",", ";", ".", ","), curves.Options{}, plainCurves, "decimal commas"},
	{"spaces and commas", plainWith(",", " ", ".", ","), curves.Options{}, plainCurves, "decimal commas"},
	{"quoted decimal commas", plainWith("1.5", `"1,5"`), curves.Options{}, plainCurves, "decimal commas"},
	{"sep line", "sep=;\n" + plainWith(",", ";"), curves.Options{}, plainCurves, ""},
	{"trailing separators", plainWith("\n", ",,\n"), curves.Options{}, plainCurves, ""},
	{"trailing separators on data only", plainWith("3\n", "3,\n", "6\n", "6,\n"), curves.Options{}, plainCurves, ""},
	{"empty rows", plainWith("\n", "\n\n,,,\n  \n"), curves.Options{}, plainCurves, ""},
	{"title", "Heights, 1954\n\n" + plainText, curves.Options{}, plainCurves, "skipped 1 line above the table"},
	{"padded title", "Heights,,,\nExported:,2024-01-05,,\n,,,\n" + plainText, curves.Options{}, plainCurves, "skipped 2 lines"},
	{"title with a quote", "The 5\" gauge\n" + plainText, curves.Options{}, plainCurves, ""},
	{"comments", "# made by hand, on day 1, at 2\n" + plainWith("b,", "# a remark\nb,"), curves.Options{}, plainCurves, ""},
	{"skip", "1,2\n3,4,5,6\n" + plainText, curves.Options{Skip: 2}, plainCurves, ""},
	{"NumPy's header", "# 0 0.5 1 1.5\n5 1 4 2\n3 9 2 8\n", curves.Options{}, "1 0=5 0.5=1 1=4 1.5=2; 2 0=3 0.5=9 1=2 1.5=8", ""},
	{"joined files", plainWith("b,", "\ufeffid,0,1,2\nb,"), curves.Options{}, plainCurves, "repeats of the header"},
	{"total", plainText + "Total,5.5,7,-3\n", curves.Options{}, plainCurves, `left out the last curve, "Total"`},
	{"quotes", "\"id\",\"0\",\"1\",\"2\"\n\"a,\"\"b\"\"\nc\" , \"1\",2,3\n", curves.Options{}, "a,\"b\"\nc 0=1 1=2 2=3", ""},
	{"R's quotes", "\"id\" \"X0\" \"X1\" \"X2\"\n\"a \\\"b\\\"\" 1 2 3\n\"c\\\" 1 2 3\n", curves.Options{}, `a "b" 0=1 1=2 2=3; c\ 0=1 1=2 2=3`, ""},
	{"ids stay text", "id,0,1,2\n007,1,2,3\n1e3,1,2,3\nNA,1,2,3\n# 4,1,2,3\n", curves.Options{}, "007 0=1 1=2 2=3; 1e3 0=1 1=2 2=3; NA 0=1 1=2 2=3; # 4 0=1 1=2 2=3", ""},
	{"repeated ids", plainWith("b", "a"), curves.Options{}, strings.Replace(plainCurves, "b", "a", 1), `first "a", repeated`},
	{"missing values", "id,0,1,2,3\na,NA,n/a,NaN,1\nb,,#N/A,.,2\nc,null,-,?,3\nd,1,2,3,None\n", curves.Options{}, "a 3=1; b 3=2; c 3=3; d 0=1 1=2 2=3", "10 gaps in 4 curves"},
	{"own missing values", "id,0,1,2\na,-999.0,<LOD,1\nb,Inf,2,3\n", curves.Options{Missing: []string{"-999", "<LOD", "inf"}}, "a 2=1; b 1=2 2=3", ""},
	{"a code for missing", plainWith("-6", "-999"), curves.Options{}, strings.Replace(plainCurves, "-6", "-999", 1), "--missing=-999"},
	{"odd numerals", "id,0,1,2\na,−１.５,+2E1,1e300\n", curves.Options{}, "a 0=-1.5 1=20 2=1e+300", ""},
	{"thousands", "id;0;1;2\na;1.234,5;1.234;12 345\n", curves.Options{}, "a 0=1234.5 1=1234 2=12345", ""},
	{"quoted thousands", "id,0,1,2\na,\"1,234.5\",\"1,234\",1.234\n", curves.Options{}, "a 0=1234.5 1=1234 2=1.234", ""},
	{"spaces between thousands", "id,0,1,2\na,1\u00a0234,1'000,3\n", curves.Options{}, "a 0=1234 1=1000 2=3", ""},
	{"units under the header", plainWith("2\na", "2\n,cm,cm,(cm)\nc,1,1,1\na"), curves.Options{}, "c 0=1 1=1 2=1; " + plainCurves, "skipped line 2"},
	{"three decimals", "id;0;1;2\na;1,234;2,345;3,456\n", curves.Options{}, "a 0=1.234 1=2.345 2=3.456", ""},
	{"decimal flag", "id;0;1;2\na;1.234;2;3\nb;987;2;3\n", curves.Options{Decimal: curves.DecimalComma}, "a 0=1234 1=2 2=3; b 0=987 1=2 2=3", ""},
	{"labels", "id,Label,0,1,2\na,e\u0301,1,2,3\nb,NA,1,2,3\nc,É,1,2,3\n", curves.Options{}, "a/é 0=1 1=2 2=3; b/ 0=1 1=2 2=3; c/É 0=1 1=2 2=3", "different classes"},
}

func TestTextForms(t *testing.T) { checkReadings(t, textReadings) }

func TestLineEndsAcrossReads(t *testing.T) {
	_, err := Files([]string{"-"}, iotest.OneByteReader(strings.NewReader(strings.Repeat("\r\n", 2000)+plainWith("\n", "\r\n", "5,-", "x,-"))), curves.Options{})
	checkMessage(t, err, "line 2003, column 3")
}

var textRefusals = []refusal{
	{"empty", "", curves.Options{}, []string{"standard input, line 1", "empty"}},
	{"blank", "\n ,,\n\n", curves.Options{}, []string{"empty"}},
	{"header only", "id,0,1,2\n", curves.Options{}, []string{"line 1", "no data"}},
	{"short row", plainText + "c,1,2\n", curves.Options{}, []string{"line 4, column 4", "ends after 3"}},
	{"short first row", plainWith(",3\n", "\n") + "c,1,2,3\n", curves.Options{}, []string{"line 2, column 4"}},
	{"long row", plainText + "c,1,2,3,4\n", curves.Options{}, []string{"line 4, column 5", "5 cells"}},
	{"every row long", "id,0,1,2\na,1,2,3,4\nb,5,6,7,8\n", curves.Options{}, []string{"line 2, column 5"}},
	{"every row short", "id,0,1,2,3\na,1,2,3\nb,5,6,7\n", curves.Options{}, []string{"line 2, column 5"}},
	{"text", plainWith(",5,", ",five,"), curves.Options{}, []string{"line 3, column 3", `"five" is not a number`}},
	{"a column of text", "id,0,1,2,3\na,1,x,3,4\nb,4,y,6,7\n", curves.Options{}, []string{"line 2, column 3"}},
	{"hexadecimal", plainWith(",5,", ",0x1p2,"), curves.Options{}, []string{"not a number"}},
	{"a date for a number", plainWith(",5,", ",2024-05-01,"), curves.Options{}, []string{"not a number"}},
	{"infinite", plainWith(",5,", ",-Inf,"), curves.Options{}, []string{"line 3, column 3", "--missing=-Inf"}},
	{"overflow", plainWith(",5,", ",1e999,"), curves.Options{}, []string{"infinite"}},
	{"mixed marks", "id;0;1;2\na;1,5;2,5;3.5\n", curves.Options{}, []string{"line 2, column 4", "--decimal"}},
	{"thousands or decimals", "id,0,1,2\na,\"1,234\",2,3\nb,987,2,3\n", curves.Options{}, []string{"line 2, column 2", "--decimal"}},
	{"points or thousands", "id;0;1;2\na;1.234;2;3\nb;1.987;2;3\n", curves.Options{}, []string{"--decimal"}},
	{"open quote", plainText + "\"c,1,2,3\n", curves.Options{}, []string{"line 4, column 1", "never closed"}},
	{"prose", "Dear reader,\nthere are no curves here.\nSorry.\n", curves.Options{}, []string{"standard input, line"}},
	{"binary", "\x00\x01\x02\x03\x04\x05\x06\x07\x08 more", curves.Options{}, []string{"not text"}},
	{"old Excel", "\xd0\xcf\x11\xe0\xa1\xb1", curves.Options{}, []string{".xls"}},
	{"cut gzip", gzipped(strings.Repeat(plainText, 500))[:100], curves.Options{}, []string{"gzip", "cut short"}},
	{"unknown encoding", plainText, curves.Options{Encoding: "klingon"}, []string{"--encoding"}},
	{"unknown column", plainText, curves.Options{IDColumn: "who"}, []string{`--id-column "who"`, `"id", "0"`}},
	{"unknown column to ignore", plainText, curves.Options{IgnoreColumns: []string{"age"}}, []string{`--ignore-column "age"`}},
}

func TestTextRefusals(t *testing.T) { checkRefusals(t, textRefusals) }
