package options

import "github.com/curvesweep/curvesweep/internal/fleet/queue"

// Fleet says where the fits run.
type Fleet struct {
	LocalWorkers  *int   `group:"Fleet" placeholder:"N" help:"Worker slots in this process. Default: all cores, or 0 with --nats."`
	NATS          string `group:"Fleet" name:"nats" rivals:"listen" placeholder:"URL" help:"Use this broker, which needs JetStream, instead of the embedded one."`
	Listen        string `group:"Fleet" rivals:"nats" placeholder:"HOST:PORT" help:"Let other workers join the embedded broker, which otherwise opens no port."`
	NATSDomain    string `group:"Fleet" name:"nats-domain" placeholder:"NAME" help:"The JetStream domain to use, when --nats is a leaf node."`
	RequireKernel string `group:"Fleet" placeholder:"NAME" help:"Have all workers use this kernel, such as avx2, so that mixed CPUs give the same bytes."`
	queue.Access
}
