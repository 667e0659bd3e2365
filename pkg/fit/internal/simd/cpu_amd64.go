package simd

import "golang.org/x/sys/cpu"

func init() {
	if x := &cpu.X86; x.HasAVX2 && x.HasFMA && x.HasPOPCNT {
		AVX2 = &allAVX2
		if x.HasAVX512F && x.HasAVX512DQ && x.HasAVX512VL {
			AVX512 = &allAVX512
		}
	}
}
