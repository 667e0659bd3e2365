package options

import "github.com/curvesweep/curvesweep/internal/fleet/queue"

// Fleet says where the fits run.
type Fleet struct {
	LocalWorkers  *int   `group:"Fleet" placeholder:"N" help:"How many cores of this machine to fit on. Default: all, or 0 with --nats."`
	NATS          string `group:"Fleet" name:"nats" rivals:"listen" placeholder:"URL" help:"Reach the workers through your own NATS server, which needs JetStream."`
	Listen        string `group:"Fleet" rivals:"nats" placeholder:"HOST:PORT" help:"Let workers on other machines join at this address. Without it no port is opened."`
	NATSDomain    string `group:"Fleet" name:"nats-domain" placeholder:"NAME" help:"The JetStream domain to use, when --nats is a leaf node."`
	RequireKernel string `group:"Fleet" placeholder:"NAME" help:"Have all workers use these CPU instructions, such as avx2, so that mixed machines give the same results to the last digit."`
	queue.Access
}
