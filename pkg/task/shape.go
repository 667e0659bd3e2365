package task

import (
	"bytes"
	"errors"
	"fmt"
	"io"

	"github.com/vmihailenco/msgpack/v5"
	"github.com/vmihailenco/msgpack/v5/msgpcode"
)

const (
	maxNesting = 8
	maxValues  = 1 << 20
	maxItems   = 1 << 12
)

// checkShape walks a msgpack value without building it. The library allocates whatever length a
// header claims, and recurses to any depth, so nothing is decoded before it has passed here.
func checkShape(encoded []byte) error {
	if len(encoded) > MaxBytes {
		return fmt.Errorf("a message of %d bytes is too large", len(encoded))
	}
	// A bytes.Reader is used unbuffered, so its position is the decoder's.
	rest := bytes.NewReader(encoded)
	walk := shapeWalk{rest: rest, decoder: msgpack.NewDecoder(rest)}
	if err := walk.value(0); err != nil {
		return fmt.Errorf("malformed message: %w", err)
	}
	if rest.Len() > 0 {
		return errors.New("malformed message: bytes after its end")
	}
	return nil
}

type shapeWalk struct {
	rest    *bytes.Reader
	decoder *msgpack.Decoder
	values  int
}

func (w *shapeWalk) value(depth int) error {
	if w.values++; w.values > maxValues || depth > maxNesting {
		return errors.New("too many values, or nested too deeply")
	}
	code, err := w.decoder.PeekCode()
	if err != nil {
		return err
	}
	switch {
	case msgpcode.IsFixedArray(code), code == msgpcode.Array16, code == msgpcode.Array32:
		return w.items(w.decoder.DecodeArrayLen, 1, depth)
	case msgpcode.IsFixedMap(code), code == msgpcode.Map16, code == msgpcode.Map32:
		return w.items(w.decoder.DecodeMapLen, 2, depth)
	case msgpcode.IsString(code), msgpcode.IsBin(code):
		return w.text()
	case msgpcode.IsExt(code):
		return errors.New("an extension type")
	default:
		return w.decoder.Skip()
	}
}

func (w *shapeWalk) items(length func() (int, error), valuesEach, depth int) error {
	count, err := length()
	if err != nil {
		return err
	}
	if count < 0 || count > maxItems {
		return fmt.Errorf("a list of %d items", count)
	}
	for range count * valuesEach {
		if err := w.value(depth + 1); err != nil {
			return err
		}
	}
	return nil
}

func (w *shapeWalk) text() error {
	size, err := w.decoder.DecodeBytesLen()
	if err != nil {
		return err
	}
	if size < 0 || size > w.rest.Len() {
		return io.ErrUnexpectedEOF
	}
	_, err = w.rest.Seek(int64(size), io.SeekCurrent)
	return err
}
