package fit

import (
	"fmt"
	"os"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit/internal/simd"
)

// Kernel is a code path for the arithmetic. Kernels round differently, so they agree on a fit to
// about nine digits, not to the bit.
type Kernel uint8

// The kernels, from the slowest to the fastest.
const (
	Portable Kernel = iota // plain Go, for every CPU
	AVX2
	AVX512
)

const kernelVariable = "CURVESWEEP_KERNEL"

var kernelNames = []string{"portable", "avx2", "avx512"}

// DefaultKernel returns the kernel named by the environment variable CURVESWEEP_KERNEL, or else the
// fastest that this CPU has.
func DefaultKernel() (Kernel, error) {
	name := os.Getenv(kernelVariable)
	if name == "" {
		return slices.Max(Kernels()), nil
	}
	var k Kernel
	err := k.UnmarshalText([]byte(name))
	if err == nil {
		err = k.check()
	}
	if err != nil {
		return Portable, fmt.Errorf("%s: %w", kernelVariable, err)
	}
	return k, nil
}

// Kernels lists the kernels that this CPU can run, from the slowest to the fastest.
func Kernels() []Kernel {
	kernels := []Kernel{Portable}
	for _, k := range []Kernel{AVX2, AVX512} {
		if k.routines() != nil {
			kernels = append(kernels, k)
		}
	}
	return kernels
}

func (k Kernel) check() error {
	if available := Kernels(); !slices.Contains(available, k) {
		return fmt.Errorf("this CPU cannot run the %v kernel: choose from %v", k, available)
	}
	return nil
}

// routines is nil for the portable kernel, and for one that this CPU lacks.
func (k Kernel) routines() *simd.Routines {
	return [...]*simd.Routines{Portable: nil, AVX2: simd.AVX2, AVX512: simd.AVX512}[k]
}

func (k Kernel) String() string {
	if int(k) >= len(kernelNames) {
		return fmt.Sprintf("kernel-%d", uint8(k))
	}
	return kernelNames[k]
}

// MarshalText implements [encoding.TextMarshaler].
func (k Kernel) MarshalText() ([]byte, error) { return []byte(k.String()), nil }

// UnmarshalText implements [encoding.TextUnmarshaler]. It accepts kernels that this CPU lacks.
func (k *Kernel) UnmarshalText(text []byte) error {
	i := slices.Index(kernelNames, string(text))
	if i < 0 {
		return fmt.Errorf("unknown kernel %q: choose portable, avx2 or avx512", text)
	}
	*k = Kernel(i)
	return nil
}
