package options

import "github.com/curvesweep/curvesweep/internal/fleet/queue"

// Fleet says where the fits run.
type Fleet struct {
	LocalWorkers *int   `group:"Fleet" placeholder:"N" help:"Worker slots in this process. Default: all cores, or 0 with --nats."`
	NATS         string `group:"Fleet" name:"nats" rivals:"listen" placeholder:"URL" help:"Use this broker, which needs JetStream, instead of the embedded one."`
	Listen       string `group:"Fleet" rivals:"nats" placeholder:"HOST:PORT" help:"Let other workers join the embedded broker, which otherwise opens no port."`
	queue.Access
}
