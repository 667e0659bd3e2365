package read

import (
	"bytes"
	"fmt"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
)

// foreignFormat is one that is named in a refusal, and not read.
type foreignFormat struct {
	name, advice string
	// starts are its first bytes. Extensions count only for a file that is not text.
	starts, extensions []string
}

const saveAsTable = "save it as CSV or .xlsx"

var foreignFormats = []foreignFormat{
	{"an R data file", `load it in R, and save the curves with write.csv(x, "curves.csv")`,
		[]string{"RDX2\n", "RDX3\n", "RDA2\n", "RDA3\n", "X\n\x00\x00"}, []string{".rda", ".rdata", ".rds"}},
	{"a MATLAB .mat file", `load it in MATLAB, and save the curves with writematrix(X, "curves.csv")`, []string{"MATLAB 5.0", "MATLAB 7.3"}, []string{".mat"}},
	{"an old .xls workbook, or one with a password", "save it as .xlsx with no password, or as CSV", []string{"\xd0\xcf\x11\xe0"}, nil},
	{"a Feather file", "save it as Parquet or CSV", []string{"ARROW1", "FEA1"}, nil},
	{"an HDF5 or NetCDF file", "save the curves as .npy or CSV", []string{"\x89HDF", "CDF\x01", "CDF\x02"}, nil},
	{"an SPSS, Stata or SAS file", saveAsTable, []string{"$FL2", "$FL3", "<stata_dta>", "HEADER RECORD***"}, []string{".sav", ".dta", ".sas7bdat"}},
	{"a Python pickle", "save the curves with to_parquet, to_csv or numpy.save", []string{"\x80\x04\x95", "\x80\x05\x95"}, []string{".pkl", ".pickle"}},
	{"a PDF", saveAsTable, []string{"%PDF"}, nil},
	{"a database", "export the table as CSV", []string{"SQLite format"}, nil},
	{"a file packed with xz, zstd or 7-Zip", "unpack it", []string{"\xfd7zXZ", "\x28\xb5\x2f\xfd", "7z\xbc\xaf"}, nil},
	{"a file that was packed twice", "unpack it", []string{"\x1f\x8b"}, nil},
	{"JSON", saveAsTable, []string{"{\"", "{\n", "[{", "[["}, nil},
	{"XML", saveAsTable, []string{"<?xml"}, nil},
	{"a web page", saveAsTable, []string{"<!DOCTYPE", "<html"}, nil},
}

func (f foreignFormat) Error() string { return fmt.Sprintf("this looks like %s: %s", f.name, f.advice) }

// refuseForeign knows a format by a file's first bytes, or by its name if those are not text.
func refuseForeign(name string, start []byte, binary bool) error {
	for _, format := range foreignFormats {
		if slices.ContainsFunc(format.starts, func(mark string) bool { return bytes.HasPrefix(start, []byte(mark)) }) ||
			binary && slices.Contains(format.extensions, strings.ToLower(filepath.Ext(name))) {
			return format
		}
	}
	return nil
}

var (
	jcampLabel  = regexp.MustCompile(`(?i)^\s*##\s*(JCAMP[- ]?DX|XYDATA|XYPOINTS|PEAK ?TABLE)\s*=`)
	nem12Record = regexp.MustCompile(`^"?100"?,"?NEM1[23]|^200,\w{10},.*\n300,\d{8},`)
)

// refuseForeignText knows the formats whose lines would pass for a table's.
func refuseForeignText(ahead []string) error {
	switch {
	case slices.ContainsFunc(ahead[:min(len(ahead), 100)], jcampLabel.MatchString):
		return foreignFormat{name: "a JCAMP-DX spectrum", advice: "export it as CSV with a column of x and one of y, for example with jcamp in Python or readJDX in R"}
	case nem12Record.MatchString(strings.Join(ahead[:min(len(ahead), 2)], "\n")):
		return foreignFormat{name: "NEM12 meter data", advice: "convert it to CSV with a time and a value on each line, for example with nemreader in Python, and set --period 24h"}
	}
	return nil
}
