//go:build unix

package faults

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/x509"
	"crypto/x509/pkix"
	"encoding/pem"
	"fmt"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"
)

// A pki is the files of an authority, and of a certificate from it that serves both ends on 127.0.0.1.
type pki struct {
	ca, cert, key string
	// secret is a line of the key.
	secret string
}

func newPKI(t *testing.T) pki {
	encode := func(kind string, der []byte, err error) string {
		must(t, err)
		return string(pem.EncodeToMemory(&pem.Block{Type: kind, Bytes: der}))
	}
	caPublic, caKey, err := ed25519.GenerateKey(nil)
	must(t, err)
	public, key, err := ed25519.GenerateKey(nil)
	must(t, err)
	expiry := time.Now().Add(time.Hour)
	ca := &x509.Certificate{Subject: pkix.Name{CommonName: "authority"}, NotAfter: expiry, IsCA: true, BasicConstraintsValid: true, KeyUsage: x509.KeyUsageCertSign}
	leaf := &x509.Certificate{Subject: pkix.Name{CommonName: "machine"}, NotAfter: expiry, IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}

	var p pki
	der, err := x509.CreateCertificate(rand.Reader, ca, ca, caPublic, caKey)
	p.ca = writeFile(t, "ca.pem", encode("CERTIFICATE", der, err))
	der, err = x509.CreateCertificate(rand.Reader, leaf, ca, public, caKey)
	p.cert = writeFile(t, "cert.pem", encode("CERTIFICATE", der, err))
	der, err = x509.MarshalPKCS8PrivateKey(key)
	text := encode("PRIVATE KEY", der, err)
	p.key, p.secret = writeFile(t, "key.pem", text), strings.Split(text, "\n")[1]
	return p
}

func (p pki) flags() []string {
	return []string{"--tls-ca", p.ca, "--tls-cert", p.cert, "--tls-key", p.key}
}

// An operator is a broker's configuration, and the credentials file of a user that it admits.
type operator struct {
	config, creds, seed string
}

func newOperator(t *testing.T) operator {
	newKey := func(prefix nkeys.PrefixByte) (nkeys.KeyPair, string) {
		pair, err := nkeys.CreatePair(prefix)
		must(t, err)
		public, err := pair.PublicKey()
		must(t, err)
		return pair, public
	}
	sign := func(claims jwt.Claims, by nkeys.KeyPair) string {
		token, err := claims.Encode(by)
		must(t, err)
		return token
	}
	root, rootName := newKey(nkeys.PrefixByteOperator)
	_, systemName := newKey(nkeys.PrefixByteAccount)
	account, accountName := newKey(nkeys.PrefixByteAccount)
	user, userName := newKey(nkeys.PrefixByteUser)

	claims := jwt.NewAccountClaims(accountName)
	claims.Limits.DiskStorage, claims.Limits.MemoryStorage = jwt.NoLimit, jwt.NoLimit
	seed, err := user.Seed()
	must(t, err)
	creds, err := jwt.FormatUserConfig(sign(jwt.NewUserClaims(userName), account), seed)
	must(t, err)
	return operator{
		config: fmt.Sprintf("operator: %q\nsystem_account: %q\nauthorization {timeout: 60}\nresolver: MEMORY\nresolver_preload {%s: %q, %s: %q}",
			sign(jwt.NewOperatorClaims(rootName), root), systemName, systemName, sign(jwt.NewAccountClaims(systemName), root), accountName, sign(claims, root)),
		creds: writeFile(t, "user.creds", string(creds)), seed: string(seed),
	}
}
