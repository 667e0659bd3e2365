package read

import (
	"archive/zip"
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"path"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/limit"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/xlsx"
)

// randomAccess gives source itself if it is a file, and otherwise keeps the stream in memory.
func randomAccess(source, stream io.Reader) (io.ReaderAt, int64, error) {
	if file, ok := source.(*os.File); ok {
		if info, err := file.Stat(); err == nil && info.Mode().IsRegular() {
			return file, info.Size(), nil
		}
	}
	held, err := io.ReadAll(io.LimitReader(stream, limit.HeldBytes))
	if len(held) == limit.HeldBytes {
		err = fmt.Errorf("in a stream or an archive, this format is limited to %d MiB: give it as a file", limit.HeldBytes>>20)
	}
	return bytes.NewReader(held), int64(len(held)), err
}

// readArchive reads a zip archive, which is a workbook or holds a table.
func (in *input) readArchive(source, stream io.Reader) (*part, error) {
	file, size, err := randomAccess(source, stream)
	if err != nil {
		return nil, err
	}
	archive, err := zip.NewReader(file, size)
	if err != nil && !errors.Is(err, zip.ErrInsecurePath) {
		return nil, in.errorf("the workbook or zip archive is damaged (%w): save it again", err)
	}
	has := func(name string) bool {
		return slices.ContainsFunc(archive.File, func(f *zip.File) bool { return strings.EqualFold(strings.ReplaceAll(f.Name, `\`, "/"), name) })
	}
	switch {
	case has("xl/workbook.xml"):
		book, err := xlsx.Open(archive)
		if err != nil {
			return nil, err
		}
		return in.readWorkbook(book)
	case has("[Content_Types].xml") || has("META-INF/manifest.xml"):
		return nil, foreignFormat{name: "an .ods, .xlsb or other office document", advice: saveAsTable}
	case in.packed:
		return nil, in.errorf("this is an archive inside an archive: unpack it")
	}
	member, err := in.pickMember(archive)
	if err != nil {
		return nil, err
	}
	// archive/zip stops at the size that a member declares.
	if err := limit.CheckUnpacked(member.UncompressedSize64, min(member.CompressedSize64, uint64(size)), limit.StreamBytes); err != nil {
		return nil, err
	}
	content, err := member.Open()
	if err != nil {
		return nil, in.errorf("%s cannot be unpacked (%w): unpack it with another program", notation.Quote(member.Name), err)
	}
	defer content.Close()
	in.name, in.packed = in.name+": "+strings.ToValidUTF8(path.Base(member.Name), "?"), true
	return in.readStream(content)
}

// pickMember gives the archive's one table, or the one that --sheet names.
func (in *input) pickMember(archive *zip.Reader) (*zip.File, error) {
	members := slices.DeleteFunc(slices.Clone(archive.File), func(f *zip.File) bool { return f.FileInfo().IsDir() || isSideFile(f.Name) })
	if len(members) == 0 {
		return nil, in.errorf("the zip archive holds no table: give one that does")
	}
	if len(members) == 1 {
		return members[0], nil
	}
	wanted := cmp.Or(in.options.Sheet, in.trained.Sheet)
	for _, f := range members {
		if wanted != "" && slices.Contains([]string{f.Name, path.Base(f.Name), stem(f.Name)}, wanted) {
			return f, nil
		}
	}
	return nil, in.errorf("the zip archive holds %d files, such as %q and %q: choose one, as in --sheet %[2]q, or unpack it and name the folder", len(members), members[0].Name, members[1].Name)
}
