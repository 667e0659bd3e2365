// Package store is a sweep's durable record: one SQLite file with the curves' coordinates, the
// options, and the outcome of every fit. docs/store.md describes its tables.
//
// The record only grows. A [Series] is the numbered fits of one recipe, and each [Record] covers a
// range of its numbers that no other covers. Every row carries a checksum, so that damage gives
// [ErrDamaged] and never a wrong answer.
package store

import (
	"database/sql"
	"errors"
	"fmt"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"

	"github.com/curvesweep/curvesweep/internal/sys/netfs"
)

var (
	// ErrDamaged means that the file is not what was written.
	ErrDamaged = errors.New("the store is damaged")
	// ErrNewerFormat means that a later release wrote the file.
	ErrNewerFormat = errors.New("the store has a newer format")
	// ErrNotFound means that the store lacks what was asked for.
	ErrNotFound = errors.New("not in the store")
)

// A Store is an open sweep.db. One goroutine may use it at a time.
type Store struct {
	path       string
	db         *sql.DB
	statements map[string]*sql.Stmt
	writable   bool
	// version is the file's format. Only a store that is open for reading may have an older one.
	version int
}

// Open opens a store for reading. A missing or empty file gives [ErrNotFound].
func Open(path string) (*Store, error) {
	if _, err := os.Stat(path); errors.Is(err, os.ErrNotExist) {
		return nil, fmt.Errorf("%s: %w", path, ErrNotFound)
	}
	mode := "ro"
	if _, err := os.Stat(path + "-journal"); err == nil {
		// A writer may have died in a transaction, which SQLite must roll back before it reads.
		mode = "rw"
	}
	s, err := connect(path, mode)
	if err != nil {
		return nil, err
	}
	if err := s.checkFormat(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

// OpenToWrite opens a store and brings it to the present format, or creates it. The caller sees to it that there is one writer.
func OpenToWrite(path string) (*Store, error) {
	s, err := connect(path, "rwc")
	if err != nil {
		return nil, err
	}
	if err := s.prepareToWrite(); err != nil {
		return nil, errors.Join(err, s.Close())
	}
	return s, nil
}

func connect(path, mode string) (*Store, error) {
	absolute, err := filepath.Abs(path)
	if err != nil {
		return nil, err
	}
	address := url.URL{
		Scheme:   "file",
		Path:     "/" + strings.TrimPrefix(filepath.ToSlash(absolute), "/"),
		RawQuery: "mode=" + mode + "&_pragma=busy_timeout(30000)",
	}
	db, err := sql.Open("sqlite", address.String())
	if err != nil {
		return nil, err
	}
	// Pragmas and transactions belong to a connection.
	db.SetMaxOpenConns(1)
	return &Store{path: path, db: db, statements: map[string]*sql.Stmt{}}, nil
}

func (s *Store) prepareToWrite() error {
	err := s.checkFormat()
	if errors.Is(err, ErrNotFound) || err == nil && s.version < formatVersion {
		err = s.transact(s.upgrade)
	}
	if err != nil {
		return err
	}
	s.writable = true
	// With a write-ahead log, a power cut may lose the last commits, which are then done again, but
	// cannot damage the file. The log needs shared memory, which a network file system lacks.
	pragmas := "PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL"
	if netfs.Holds(filepath.Dir(s.path)) {
		pragmas = "PRAGMA journal_mode = DELETE; PRAGMA synchronous = FULL"
	}
	_, err = s.db.Exec(pragmas)
	return s.explain(err)
}

// Close closes the store. A writer leaves it as one file, which opens on read-only media too.
func (s *Store) Close() error {
	for _, statement := range s.statements {
		_ = statement.Close() // closing the database reports what matters
	}
	if s.writable {
		// This fails, harmlessly, while someone else has the file open.
		_, _ = s.db.Exec("PRAGMA busy_timeout = 200; PRAGMA journal_mode = DELETE")
	}
	return s.explain(s.db.Close())
}

// Check reads the whole file and reports damage to its structure.
func (s *Store) Check() error {
	var verdict string
	if err := s.db.QueryRow("PRAGMA integrity_check(1)").Scan(&verdict); err != nil {
		return s.explain(err)
	}
	if verdict != "ok" {
		return s.damaged(strings.Join(strings.Fields(verdict), " "))
	}
	return nil
}

func (s *Store) statement(query string) (*sql.Stmt, error) {
	statement, ok := s.statements[query]
	if ok {
		return statement, nil
	}
	statement, err := s.db.Prepare(query)
	if err != nil {
		return nil, s.explain(err)
	}
	s.statements[query] = statement
	return statement, nil
}

func (s *Store) exec(query string, args ...any) error {
	statement, err := s.statement(query)
	if err != nil {
		return err
	}
	_, err = statement.Exec(args...)
	return s.explain(err)
}

// each calls read on every row of a query. read must not use the store.
func (s *Store) each(read func(*sql.Rows) error, query string, args ...any) error {
	statement, err := s.statement(query)
	if err != nil {
		return err
	}
	rows, err := statement.Query(args...)
	if err != nil {
		return s.explain(err)
	}
	defer rows.Close()
	for rows.Next() {
		if err := read(rows); err != nil {
			return err
		}
	}
	return s.explain(rows.Err())
}

// scan treats a value of the wrong type as damage.
func (s *Store) scan(rows *sql.Rows, into ...any) error {
	if err := rows.Scan(into...); err != nil {
		return s.damaged(err.Error())
	}
	return nil
}

func (s *Store) transact(change func() error) error {
	if err := s.exec("BEGIN IMMEDIATE"); err != nil {
		return err
	}
	err := change()
	if err == nil {
		err = s.exec("COMMIT")
	}
	if err != nil {
		_ = s.exec("ROLLBACK") // after some errors SQLite has rolled back by itself
	}
	return err
}

func (s *Store) damaged(detail string) error {
	return fmt.Errorf("%s: %w (%s): restore it from a copy, or run the sweep again with another --out", s.path, ErrDamaged, detail)
}

// explain turns SQLite's errors into advice.
func (s *Store) explain(err error) error {
	failure, ok := errors.AsType[*sqlite.Error](err)
	if !ok {
		return err
	}
	switch primary := failure.Code() & 0xff; primary {
	// Every statement here is fixed, so a plain error means that the tables are not what they were.
	case sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR:
		return s.damaged(err.Error())
	case sqlite3.SQLITE_BUSY:
		return fmt.Errorf("%s: %w: close the program that has it open, then run the same command again", s.path, err)
	case sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN:
		return fmt.Errorf("%s: %w: check that you may write to it and to its folder, and that the disk has room", s.path, err)
	case sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR:
		return fmt.Errorf("%s: %w: the disk is full or failing. What was stored is safe: make room, then run the same command again", s.path, err)
	default:
		return fmt.Errorf("%s: %w", s.path, err)
	}
}
