package task

import (
	"bytes"
	"errors"
	"fmt"
	"hash/crc32"

	"github.com/vmihailenco/msgpack/v5"
)

// Version is that of the protocol. It rises with any change to the messages, or to the fit that a
// recipe stands for.
const Version = 2

// MaxBytes caps the size of an encoded message.
const MaxBytes = 256 << 20

// A Message is a *Task, *Result, *Hello or *Beacon.
type Message interface {
	kind() string
	validate() error
}

// A VersionError reports a message from a peer of another protocol version.
type VersionError struct {
	Version int
}

func (e *VersionError) Error() string {
	return fmt.Sprintf("protocol version %d, where this release has %d", e.Version, Version)
}

// envelope keeps its shape in every version, so that any two releases can tell each other apart.
type envelope struct {
	Version int    `msgpack:"version"`
	Kind    string `msgpack:"kind"`
	CRC     uint32 `msgpack:"crc"`
	Body    []byte `msgpack:"body"`
}

// Encode writes a message as a msgpack map of its version, kind, CRC-32 and body.
func Encode(m Message) ([]byte, error) {
	if err := m.validate(); err != nil {
		return nil, fmt.Errorf("invalid %s: %w", m.kind(), err)
	}
	body, err := msgpack.Marshal(m)
	if err != nil {
		return nil, err
	}
	encoded, err := msgpack.Marshal(&envelope{Version: Version, Kind: m.kind(), CRC: crc32.ChecksumIEEE(body), Body: body})
	if len(encoded) > MaxBytes {
		return nil, fmt.Errorf("a %s of %d bytes is too large", m.kind(), len(encoded))
	}
	return encoded, err
}

// Decode fills m from an encoded message of its kind, and validates it. It is safe on any bytes.
// A message of another version gives a *VersionError.
func Decode(encoded []byte, m Message) error {
	var outer envelope
	if err := unmarshal(encoded, &outer); err != nil {
		return err
	}
	switch {
	case outer.Kind != m.kind():
		return fmt.Errorf("not a %s", m.kind())
	case outer.CRC != crc32.ChecksumIEEE(outer.Body):
		return errors.New("the checksum does not match")
	case outer.Version != Version:
		return &VersionError{outer.Version}
	}
	if err := unmarshal(outer.Body, m); err != nil {
		return err
	}
	if err := m.validate(); err != nil {
		return fmt.Errorf("invalid %s: %w", m.kind(), err)
	}
	return nil
}

func unmarshal[T any](encoded []byte, into T) (err error) {
	if err := checkShape(encoded); err != nil {
		return err
	}
	// The library reaches panics in reflect on some values of the wrong type, such as nil for a
	// field with a text form.
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("malformed message: %v", cause)
		}
	}()
	return msgpack.NewDecoder(bytes.NewReader(encoded)).Decode(into)
}
