// Package compose tests the Dockerfile and docker-compose.yml. It pulls no image: it makes stand-ins
// for the official golang and nats images from the installed Go. It needs the tag "compose", Linux
// and a Docker engine.
package compose
