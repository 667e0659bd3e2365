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
	"time"

	"modernc.org/sqlite"
	sqlite3 "modernc.org/sqlite/lib"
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
	// waiting, if set, decides how long to wait for another program's lock.
	waiting func(time.Duration) error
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
// It gives up on another program's lock after 30 seconds.
func OpenToWrite(path string) (*Store, error) { return OpenToWriteWaiting(path, nil) }

// OpenToWriteWaiting is OpenToWrite for a caller that will wait longer. While another program's lock
// holds up any step, waiting is called about once a second with the time so far, until it gives an error.
func OpenToWriteWaiting(path string, waiting func(time.Duration) error) (*Store, error) {
	s, err := connect(path, "rwc")
	if err != nil {
		return nil, err
	}
	s.waiting = waiting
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
	if s.waiting != nil {
		if _, err := s.db.Exec("PRAGMA busy_timeout = 750"); err != nil {
			return s.explain(err)
		}
	}
	err := s.patiently(s.checkFormat)
	if errors.Is(err, ErrNotFound) || err == nil && s.version < formatVersion {
		err = s.transact(s.upgrade)
	}
	if err != nil {
		return err
	}
	s.writable = true
	return s.chooseJournal()
}

// Close closes the store. A writer leaves it as one file, which opens on read-only media too.
func (s *Store) Close() error {
	for _, statement := range s.statements {
		_ = statement.Close() // closing the database reports what matters
	}
	if s.writable {
		// A reader can make the first fall short, and the second fail. The log then keeps what is left.
		_, _ = s.db.Exec("PRAGMA busy_timeout = 200; PRAGMA wal_checkpoint(TRUNCATE); PRAGMA journal_mode = DELETE")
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
	return s.patiently(func() error {
		statement, err := s.statement(query)
		if err != nil {
			return err
		}
		_, err = statement.Exec(args...)
		return s.explain(err)
	})
}

// each calls read on every row of a query. read must not use the store.
func (s *Store) each(read func(*sql.Rows) error, query string, args ...any) error {
	var rows *sql.Rows
	err := s.patiently(func() error {
		statement, err := s.statement(query)
		if err != nil {
			return err
		}
		rows, err = statement.Query(args...) //nolint:rowserrcheck // checked once they are read
		return s.explain(err)
	})
	if err != nil {
		return err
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
	// Under a rollback journal this waits for readers at the start, while there is nothing to hold back.
	if err := s.exec("BEGIN EXCLUSIVE"); err != nil {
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
