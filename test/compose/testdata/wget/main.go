// Command wget stands in for that of the official NATS image. It fails unless the URL that is its
// last argument answers 200.
package main

import (
	"log"
	"net/http"
	"os"
)

func main() {
	response, err := http.Get(os.Args[len(os.Args)-1])
	if err != nil {
		log.Fatal(err)
	}
	if response.Body.Close(); response.StatusCode != http.StatusOK {
		log.Fatal(response.Status)
	}
}
