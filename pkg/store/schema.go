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
	formatVersion = 1
	// applicationID is "CSWP", kept in PRAGMA application_id.
	applicationID = 0x43535750
)

//go:embed schema.sql
var schema string

func (s *Store) createTables() error {
	stamp := fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d;", applicationID, formatVersion)
	if _, err := s.db.Exec(stamp + schema); err != nil {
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
