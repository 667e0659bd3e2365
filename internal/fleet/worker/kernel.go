package worker

import (
	"runtime"
	"slices"
	"strings"

	"golang.org/x/sys/cpu"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Kernel is the code path for this process's fits.
func Kernel() (fit.Kernel, error) {
	kernel, err := fit.DefaultKernel()
	if err != nil {
		return kernel, usage.Errorf("%w", err)
	}
	return kernel, nil
}

// variant follows a kernel's name wherever the same Go code rounds otherwise than on a usual amd64 machine.
var variant = func() string {
	switch {
	case runtime.GOARCH != "amd64":
		return "-" + runtime.GOARCH
	case multiplyAdd(1+0x1p-30, 1-0x1p-30, -1) != 0:
		return "-fused" // built with GOAMD64=v3
	case !cpu.X86.HasAVX || !cpu.X86.HasFMA:
		return "-nofma" // math.Exp takes another path
	}
	return ""
}()

//go:noinline
func multiplyAdd(a, b, c float64) float64 { return a*b + c }

// KernelNames lists the kernels that a worker can be required to use: its own, and the slower ones.
func KernelNames(own fit.Kernel) (names []string) {
	for _, kernel := range fit.Kernels() {
		if kernel <= own {
			names = append(names, kernel.String()+variant)
		}
	}
	return names
}

// ParseKernel reads a name such as avx2 or portable-arm64, and reports whether any machine may have it.
func ParseKernel(name string) (kernel fit.Kernel, known bool) {
	base, suffix, _ := strings.Cut(name, "-")
	err := kernel.UnmarshalText([]byte(base))
	return kernel, err == nil && (name == base || "-"+suffix == variant || slices.Contains([]string{"arm64", "fused", "nofma"}, suffix))
}
