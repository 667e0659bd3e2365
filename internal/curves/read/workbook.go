package read

import (
	"archive/zip"
	"bytes"
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"regexp"
	"slices"
	"strings"
)

// workbook is an .xlsx file (ECMA-376). It is read with archive/zip and encoding/xml, as the
// row iterator of excelize neither tells dates from numbers nor reports a damaged sheet.
type workbook struct {
	files    map[string]*zip.File
	strings  []string
	styles   []cellStyle
	from1904 bool
	sheets   []sheetEntry
}

type sheetEntry struct {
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

// readWorkbook reads source directly if it is a file, and otherwise keeps the stream in memory.
func (in *input) readWorkbook(source, stream io.Reader) (*part, error) {
	var archive *zip.Reader
	var err error
	if size, file := regularFile(source); file != nil {
		archive, err = zip.NewReader(file, size)
	} else {
		const limit = 256 << 20
		var packed []byte
		if packed, err = io.ReadAll(io.LimitReader(stream, limit)); err != nil {
			return nil, in.errorf("%w", err)
		} else if len(packed) == limit {
			return nil, in.errorf("a workbook in a stream is limited to %d MiB: give it as a file", limit>>20)
		}
		archive, err = zip.NewReader(bytes.NewReader(packed), int64(len(packed)))
	}
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, in.errorf("%w", damaged(err))
	}
	book, err := openWorkbook(archive)
	if err != nil {
		return nil, in.errorf("%w", err)
	}
	in.lineWord = "row"
	entry, err := book.pickSheet(in)
	if err != nil {
		return nil, err
	}
	sheet, err := book.openSheet(in, entry)
	if err != nil {
		return nil, err
	}
	defer sheet.file.Close()
	in.note("sheet %s", quote(entry.Name))
	return in.readTable(sheet, sheetCells)
}

func regularFile(source io.Reader) (size int64, file *os.File) {
	if file, ok := source.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return info.Size(), file
		}
	}
	return 0, nil
}

func damaged(err error) error {
	return fmt.Errorf("the workbook is damaged (%w): save it again", err)
}

func openWorkbook(archive *zip.Reader) (*workbook, error) {
	book := &workbook{files: map[string]*zip.File{}}
	var unpacked uint64
	for _, file := range archive.File {
		// archive/zip stops at the size that a file declares.
		unpacked += min(file.UncompressedSize64, maxWorkbookBytes+1)
		if err := cmp.Or(checkUnpacked(unpacked, unpacked, maxWorkbookBytes), checkUnpacked(file.UncompressedSize64, file.CompressedSize64, maxWorkbookBytes)); err != nil {
			return nil, err
		}
		book.files[strings.ToLower(strings.ReplaceAll(file.Name, `\`, "/"))] = file
	}
	if book.files["xl/workbook.xml"] == nil {
		return nil, errors.New("this zip archive is no .xlsx workbook: unpack it, or save it as .xlsx or CSV")
	}
	var contents struct {
		Settings struct {
			From1904 bool `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []sheetEntry `xml:"sheets>sheet"`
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
			book.sheets = append(book.sheets, entry)
		}
	}
	if err := cmp.Or(book.readStyles(partPaths["styles"]), book.readStrings(partPaths["sharedStrings"])); err != nil {
		return nil, damaged(err)
	}
	return book, nil
}

func (b *workbook) open(name string) (io.ReadCloser, error) {
	if b.files[name] == nil {
		return nil, fmt.Errorf("it lacks %.60s", name)
	}
	return b.files[name].Open()
}

// decode is for the small parts that describe the workbook.
func (b *workbook) decode(name string, into any) error {
	file, err := b.open(name)
	if err != nil {
		return err
	}
	defer file.Close()
	return xml.NewDecoder(io.LimitReader(file, maxLineBytes)).Decode(into)
}

// literals matches the parts of a number format that show no part of a date.
var literals = regexp.MustCompile(`"[^"]*"|[\\_*].|\[[^hms\]][^\]]*\]|\[magenta\]|general|am/pm`)

func (b *workbook) readStyles(name string) error {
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

func (b *workbook) readStrings(name string) error {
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

// pickSheet gives the sheet that the user named, or else the first visible one with a table of numbers.
func (b *workbook) pickSheet(in *input) (sheetEntry, error) {
	var names []string
	for i, entry := range b.sheets {
		if wanted := cmp.Or(in.options.Sheet, in.trained.Sheet); wanted != "" && strings.EqualFold(entry.Name, wanted) {
			return entry, nil
		} else if i < 20 {
			names = append(names, quote(entry.Name))
		}
	}
	if number := digitsValue(in.options.Sheet, 1, 4); number >= 1 && number <= len(b.sheets) {
		return b.sheets[number-1], nil
	}
	if in.options.Sheet != "" || len(b.sheets) == 0 {
		return sheetEntry{}, in.errorf("there is no sheet %s: set --sheet to one of [%s]", quote(in.options.Sheet), strings.Join(names, ", "))
	}
	tables := slices.DeleteFunc(slices.Clone(b.sheets[:min(len(b.sheets), 100)]), func(entry sheetEntry) bool {
		return len(b.sheets) > 1 && (strings.HasSuffix(strings.ToLower(entry.State), "hidden") || !b.holdsTable(in, entry))
	})
	if len(tables) > 1 {
		in.warn("read the sheet %s only, and %s has numbers too: set --sheet to choose", quote(tables[0].Name), quote(tables[1].Name))
	}
	return append(tables, b.sheets[0])[0], nil
}

// holdsTable looks for several numbers in a sheet's first rows. A damaged sheet counts, so that
// reading it reports the damage.
func (b *workbook) holdsTable(in *input, entry sheetEntry) bool {
	sheet, err := b.openSheet(in, entry)
	if err != nil {
		return true
	}
	defer sheet.file.Close()
	for rows, numbers := 0, 0; rows < 200; rows++ {
		r, err := sheet.next()
		if numbers += r.count(numberCell); err != nil || numbers >= 8 {
			return !errors.Is(err, io.EOF)
		}
	}
	return false
}
