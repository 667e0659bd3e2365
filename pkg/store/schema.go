package store

import (
	_ "embed"
	"encoding/binary"
	"fmt"
	"hash/crc32"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	// formatVersion is kept in PRAGMA user_version.
	formatVersion = 2
	// applicationID is "CSWP", kept in PRAGMA application_id.
	applicationID = 0x43535750
)

// Each format adds to the one before it.
var (
	//go:embed format1.sql
	format1 string
	//go:embed format2.sql
	format2 string
)

// upgrade brings a store, which may be empty, to the present format.
func (s *Store) upgrade() error {
	if s.version < 1 {
		if err := s.createFormat1(); err != nil {
			return err
		}
	}
	if _, err := s.db.Exec(format2 + fmt.Sprintf("PRAGMA user_version = %d;", formatVersion)); err != nil {
		return s.explain(err)
	}
	s.version = formatVersion
	return nil
}

func (s *Store) createFormat1() error {
	if _, err := s.db.Exec(fmt.Sprintf("PRAGMA application_id = %d;", applicationID) + format1); err != nil {
		return s.explain(err)
	}
	for status := fit.Converged; status <= fit.Overflow; status++ {
		if err := s.exec("INSERT INTO statuses VALUES (?, ?)", int(status), status.String()); err != nil {
			return err
		}
	}
	return nil
}

func (s *Store) checkFormat() error {
	var application, version, tables int
	err := s.db.QueryRow(`SELECT application_id, user_version, (SELECT count(*) FROM sqlite_schema)
		FROM pragma_application_id, pragma_user_version`).Scan(&application, &version, &tables)
	switch {
	case err != nil:
		return s.explain(err)
	case application == 0 && tables == 0:
		return fmt.Errorf("%s: %w", s.path, ErrNotFound)
	case application != applicationID || version < 1:
		return s.damaged("it is not a curvesweep store")
	case version > formatVersion:
		return fmt.Errorf("%s: %w (version %d, and this release reads up to %d): upgrade curvesweep",
			s.path, ErrNewerFormat, version, formatVersion)
	}
	s.version = version
	return nil
}

// checksum is the CRC-32 of some numbers and the bytes that follow them.
func checksum(numbers []int, parts ...[]byte) int64 {
	var head []byte
	for _, number := range numbers {
		head = binary.LittleEndian.AppendUint64(head, uint64(number))
	}
	sum := crc32.ChecksumIEEE(head)
	for _, part := range parts {
		sum = crc32.Update(sum, crc32.IEEETable, part)
	}
	return int64(sum)
}
