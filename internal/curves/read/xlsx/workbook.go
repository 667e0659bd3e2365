// Package xlsx reads the sheets of an Excel workbook as rows of text.
package xlsx

import (
	"archive/zip"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"regexp"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
)

// Workbook is an .xlsx file (ECMA-376). It is read with archive/zip and encoding/xml, as the
// row iterator of excelize neither tells dates from numbers nor reports a damaged sheet.
type Workbook struct {
	files    map[string]*zip.File
	strings  []string
	styles   []cellStyle
	from1904 bool
	Sheets   []SheetEntry
}

// SheetEntry names a sheet.
type SheetEntry struct {
	Name  string `xml:"name,attr"`
	State string `xml:"state,attr"`
	ID    string `xml:"id,attr"`
	path  string
}

// cellStyle is how a number is shown, as far as that changes its meaning.
type cellStyle uint8

const (
	plainStyle cellStyle = iota
	dateStyle
	clockStyle
)

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged (%w): save it again", err)
}

// Open reads what the sheets have in common.
func Open(archive *zip.Reader) (*Workbook, error) {
	book := &Workbook{files: map[string]*zip.File{}}
	var unpacked uint64
	for _, file := range archive.File {
		// archive/zip stops at the size that a file declares.
		unpacked += min(file.UncompressedSize64, limit.WorkbookBytes+1)
		if err := cmp.Or(limit.CheckUnpacked(unpacked, unpacked, limit.WorkbookBytes), limit.CheckUnpacked(file.UncompressedSize64, file.CompressedSize64, limit.WorkbookBytes)); err != nil {
			return nil, err
		}
		book.files[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	var contents struct {
		Settings struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []SheetEntry `xml:"sheets>sheet"`
	}
	var links struct {
		List []struct {
			ID     string `xml:"Id,attr"`
			Type   string `xml:"Type,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := cmp.Or(book.decode("xl/workbook.xml", &contents), book.decode("xl/_rels/workbook.xml.rels", &links)); err != nil {
		return nil, damaged(err)
	}
	book.from1904 = contents.Settings.From1904
	sheetPaths, partPaths := map[string]string{}, map[string]string{}
	for _, link := range links.List {
		target, absolute := strings.CutPrefix(strings.ToLower(link.Target), "/")
		if !absolute {
			target = path.Join("xl", target)
		}
		if partPaths[path.Base(link.Type)] = target; path.Base(link.Type) == "worksheet" {
			sheetPaths[link.ID] = target
		}
	}
	for _, entry := range contents.Sheets {
		if entry.path = sheetPaths[entry.ID]; entry.path != "" {
			book.Sheets = append(book.Sheets, entry)
		}
	}
	if err := cmp.Or(book.readStyles(partPaths["styles"]), book.readStrings(partPaths["sharedStrings"])); err != nil {
		return nil, damaged(err)
	}
	return book, nil
}

func (b *Workbook) open(name string) (io.ReadCloser, error) {
	if b.files[name] == nil {
		return nil, fmt.Errorf("it lacks %.60s", name)
	}
	return b.files[name].Open()
}

// decode is for the small parts that describe the workbook.
func (b *Workbook) decode(name string, into any) error {
	file, err := b.open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	return xml.NewDecoder(io.LimitReader(file, limit.LineBytes)).Decode(into)
}

// literals matches the parts of a number format that show no part of a date.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^hms\]][^\]]*\]|\[magenta\]|general|am/pm`)

func (b *Workbook) readStyles(name string) error {
	if b.files[name] == nil {
		return nil
	}
	type format struct {
		ID   int    `xml:"numFmtId,attr"`
		Code string `xml:"formatCode,attr"`
	}
	var styles struct {
		Custom []format `xml:"numFmts>numFmt"`
		Cells  []format `xml:"cellXfs>xf"`
	}
	if err := b.decode(name, &styles); err != nil {
		return err
	}
	byFormat := map[int]cellStyle{}
	for id := range 59 { // the built-in formats, with those of East Asia
		switch {
		case id >= 18 && id <= 21, id >= 45 && id <= 47, id == 32, id == 33:
			byFormat[id] = clockStyle
		case id >= 14 && id <= 22, id >= 27 && id <= 36, id >= 50:
			byFormat[id] = dateStyle
		}
	}
	for _, custom := range styles.Custom {
		switch code := literals.ReplaceAllString(strings.ToLower(custom.Code), ""); {
		case strings.ContainsAny(code, "yd") || strings.Contains(code, "mmm"):
			byFormat[custom.ID] = dateStyle
		case strings.ContainsAny(code, "hs"):
			byFormat[custom.ID] = clockStyle
		default:
			byFormat[custom.ID] = plainStyle
		}
	}
	for _, cell := range styles.Cells {
		b.styles = append(b.styles, byFormat[cell.ID])
	}
	return nil
}

func (b *Workbook) readStrings(name string) error {
	if b.files[name] == nil {
		return nil
	}
	file, err := b.open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	for tokens := newTokens(file); ; {
		_, err := tokens.find("si")
		if errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		text, err := tokens.text()
		if err != nil {
			return err
		}
		b.strings = append(b.strings, text)
	}
}
