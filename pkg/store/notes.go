package store

import (
	"database/sql"
	"encoding/json"
	"fmt"
)

// A Note is a named JSON document of type T, such as a sweep's options.
type Note[T any] string

// Write stores the note, in place of any of the same name.
func (n Note[T]) Write(s *Store, value T) error {
	text, err := json.Marshal(value)
	if err != nil {
		return fmt.Errorf("the note %q: %w", string(n), err)
	}
	return s.exec("INSERT OR REPLACE INTO notes VALUES (?, ?, ?)", string(n), string(text), checksum(nil, []byte(n), text))
}

// Read returns the note, or [ErrNotFound].
func (n Note[T]) Read(s *Store) (T, error) {
	var (
		value T
		text  []byte
		sum   int64
	)
	err := s.each(func(rows *sql.Rows) error { return s.scan(rows, &text, &sum) },
		"SELECT json, checksum FROM notes WHERE name = ?", string(n))
	switch {
	case err != nil:
		return value, err
	case text == nil:
		return value, fmt.Errorf("%s: the note %q is %w", s.path, string(n), ErrNotFound)
	case sum != checksum(nil, []byte(n), text) || json.Unmarshal(text, &value) != nil:
		return value, s.damaged(fmt.Sprintf("the note %q has changed", string(n)))
	}
	return value, nil
}
