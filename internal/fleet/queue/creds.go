package queue

import (
	"errors"
	"os"
	"regexp"
	"strings"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nkeys"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

var (
	// A JWT is three parts, of which the first is a JSON object in base 64.
	jwtForm = regexp.MustCompile(`^eyJ[\w-]+\.[\w-]+\.[\w-]+$`)
	// seedForm finds what may be the private seed of a user, an account or an operator.
	seedForm = regexp.MustCompile(`S[UAO][A-Z2-7]{56}`)
)

// readCreds returns a file's user key, and its JWT if it has one. The client's own reader takes
// whatever comes first for the JWT, and so would send a bare seed to the broker.
func readCreds(path string) (key nkeys.KeyPair, jwt string, err error) {
	contents, err := os.ReadFile(path)
	if err != nil {
		return nil, "", err
	}
	for word := range strings.FieldsSeq(strings.TrimPrefix(string(contents), "\uFEFF")) {
		if jwtForm.MatchString(word) {
			jwt = word
		} else if pair, err := nkeys.FromSeed([]byte(word)); err == nil && strings.HasPrefix(word, "SU") {
			key = pair
		}
	}
	if key == nil {
		return nil, "", errors.New("it holds no user's seed, which starts with SU")
	}
	return key, jwt, nil
}

// credsOption logs in by a credentials file or by an nkey. Either way the seed only signs.
func credsOption(path string) (nats.Option, error) {
	key, jwt, err := readCreds(path)
	if err != nil {
		return nil, usage.Errorf("--creds: %w: give the path of a NATS credentials file, or of a user's nkey seed", err)
	}
	if jwt == "" {
		public, err := key.PublicKey()
		return nats.Nkey(public, key.Sign), err
	}
	// Each login reads the file again, since credentials that expire are replaced in place.
	return nats.UserJWT(func() (string, error) {
		_, jwt, err := readCreds(path)
		return jwt, err
	}, func(nonce []byte) ([]byte, error) {
		key, _, err := readCreds(path)
		if err != nil {
			return nil, err
		}
		return key.Sign(nonce)
	}), nil
}

// refuseSeed keeps a private key from being sent as a token or a password.
func refuseSeed(flag, value string) error {
	for _, seed := range seedForm.FindAllString(value, -1) {
		if _, _, err := nkeys.DecodeSeed([]byte(seed)); err == nil {
			return usage.Errorf("%s holds a private nkey seed, which must not be sent: put it in a file, and name that with --creds", flag)
		}
	}
	return nil
}
