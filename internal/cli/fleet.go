package cli

import (
	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// AccessFlags say how to get in to a broker.
type AccessFlags struct {
	Token   string `group:"Access" placeholder:"TEXT" help:"The broker's token. CURVESWEEP_TOKEN keeps it out of the process list."`
	Creds   string `group:"Access" placeholder:"FILE" help:"A NATS credentials file."`
	TLSCA   string `group:"Access" placeholder:"FILE" name:"tls-ca" help:"The authority that signed the other side's certificate."`
	TLSCert string `group:"Access" placeholder:"FILE" name:"tls-cert" help:"This side's certificate."`
	TLSKey  string `group:"Access" placeholder:"FILE" name:"tls-key" help:"The key of that certificate."`
}

// Access gives the flags to the queue.
func (f *AccessFlags) Access() queue.Access {
	return queue.Access{Token: f.Token, Creds: f.Creds, CA: f.TLSCA, Cert: f.TLSCert, Key: f.TLSKey}
}

// Kernel is the code path for this process's fits.
func Kernel() (fit.Kernel, error) {
	kernel, err := fit.DefaultKernel()
	if err != nil {
		return kernel, usage.Errorf("%w", err)
	}
	return kernel, nil
}
