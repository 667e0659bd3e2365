package read

import (
	"archive/zip"
	"bytes"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// written makes a workbook with another program's writer.
func written(t *testing.T, fill func(f *excelize.File, put func(sheet, cell string, row ...any))) string {
	t.Helper()
	f := excelize.NewFile()
	defer f.Close()
	fill(f, func(sheet, cell string, row ...any) {
		if _, err := f.NewSheet(sheet); err != nil {
			t.Fatal(err)
		}
		if err := f.SetSheetRow(sheet, cell, &row); err != nil {
			t.Fatal(err)
		}
	})
	packed, err := f.WriteToBuffer()
	if err != nil {
		t.Fatal(err)
	}
	return packed.String()
}

func TestWorkbooks(t *testing.T) {
	sheets := written(t, func(f *excelize.File, put func(string, string, ...any)) {
		put("Sheet1", "A1", "Read me")
		put("Data", "B1", "Heights")
		put("Data", "B3", "id", 0, 0.5, 1, 2)
		put("Data", "B4", "007", 0.123456789, nil, "2.5", 1234.5)
		put("Data", "B6", 12, 4, "#N/A", 6)
		put("More", "A1", "id", 0, 1, 2, 3)
		put("More", "A2", "z", 1, 2, 3, 4)
		style, err := f.NewStyle(&excelize.Style{CustomNumFmt: new(`[Red]#,##0 "days"`)})
		if err != nil || f.SetCellStyle("Data", "C4", "F4", style) != nil {
			t.Fatal("no style")
		}
	})
	dates := func(from1904 bool) string {
		return written(t, func(f *excelize.File, put func(string, string, ...any)) {
			if err := f.SetWorkbookProps(&excelize.WorkbookPropsOptions{Date1904: &from1904}); err != nil {
				t.Fatal(err)
			}
			put("Sheet1", "A1", "time", "y")
			put("Sheet1", "A2", time.Date(2005, 2, 23, 0, 0, 0, 0, time.UTC), 1)
			put("Sheet1", "A3", time.Date(2005, 2, 23, 1, 0, 0, 0, time.UTC), 2)
		})
	}
	clock := written(t, func(_ *excelize.File, put func(string, string, ...any)) {
		put("Sheet1", "A1", "id", 8*time.Hour, 17*time.Hour/2, 25*time.Hour)
		put("Sheet1", "A2", time.Date(2005, 2, 23, 0, 0, 0, 0, time.UTC), 1, 2, 3)
	})
	checkReadings(t, []reading{
		{"first with a table", sheets, curves.Options{}, "007 0=0.123456789 1=2.5 2=1234.5; 12 0=4 1=6", `"More" has numbers too`},
		{"by name", sheets, curves.Options{Sheet: "more"}, "z 0=1 1=2 2=3 3=4", `sheet "More"`},
		{"dates", dates(false), daily, "2005-02-23 0=1 1=2", ""},
		{"dates from 1904", dates(true), daily, "2005-02-23 0=1 1=2", ""},
		{"clock times", clock, curves.Options{}, "2005-02-23 8=1 8.5=2 25=3", ""},
	})
	if set, err := readFiles(t, curves.Options{Sheet: "3"}, "book.xlsx", sheets); err != nil || show(set) != "z 0=1 1=2 2=3 3=4" {
		t.Errorf("from a file: %v", err)
	}
	checkRefusals(t, []refusal{
		{"no such sheet", sheets, curves.Options{Sheet: "Less"}, []string{`"Data", "More"`}},
		{"cut short", sheets[:len(sheets)/2], curves.Options{}, []string{"damaged"}},
	})
}

func zipped(files ...string) string {
	var packed bytes.Buffer
	archive := zip.NewWriter(&packed)
	for i := 0; i < len(files); i += 2 {
		w, _ := archive.Create(files[i])   // a bytes.Buffer takes everything
		_, _ = w.Write([]byte(files[i+1])) // likewise
	}
	_ = archive.Close()
	return packed.String()
}

// bareWorkbook is the least that holds a sheet.
func bareWorkbook(sheet string) string {
	return zipped(
		"xl/workbook.xml", `<workbook xmlns:r="r"><sheets><sheet name="S" r:id="1"/></sheets></workbook>`,
		"xl/_rels/workbook.xml.rels", `<Relationships><Relationship Id="1" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>`,
		"xl/s.xml", sheet)
}

const bareSheet = `<worksheet><sheetData>
<row><c t="inlineStr"><is><t>id</t></is></c><c><v>0</v></c><c><v>1</v></c><c><v>2</v></c></row>
<row r="5"><c t="inlineStr"><is><r><t>a</t></r><r><t>b</t></r><rPh><t>hint</t></rPh></is></c><c><f>1+1</f><v>2</v></c><c r="D5"><v>0.10000000000000001</v></c></row>
</sheetData></worksheet>`

func TestSheetsAsOtherProgramsWriteThem(t *testing.T) {
	checkReadings(t, []reading{{"inline and rich text", bareWorkbook(bareSheet), curves.Options{}, "ab 0=2 2=0.1", ""}})
	checkRefusals(t, []refusal{
		{"a formula never computed", bareWorkbook(strings.Replace(bareSheet, "</f><v>2</v>", "</f>", 1)), curves.Options{}, []string{"row 5, column 2", "no saved result"}},
		{"a sheet cut between rows", bareWorkbook(strings.TrimSuffix(bareSheet, "</sheetData></worksheet>")), curves.Options{}, []string{"damaged"}},
		{"a lost string", bareWorkbook(strings.Replace(bareSheet, "<c><v>0", `<c t="s"><v>0`, 1)), curves.Options{}, []string{"shared string"}},
		{"deep nesting", bareWorkbook(strings.Repeat("<a>", 200)), curves.Options{}, []string{"too deep"}},
	})
}
