// Package simd holds the vector routines of the fit, in generated assembly. They check nothing:
// their callers, packages kernel and eigen, own the buffers and their sizes.
//
// Sizes and strides count float64 values, and every count is at least 1. No routine lets one lane's
// value affect another lane's result, except where it says that it sums them.
package simd

import "unsafe"

//go:generate go run -C ../gen . -pkg simd -out ../simd/routines_amd64.s -stubs ../simd/routines_amd64.go -table ../simd/table_amd64.go

// The instruction sets. Each is nil on a CPU that lacks it.
var (
	AVX2   *Routines
	AVX512 *Routines
)

// Routines is the routines of one instruction set. In a list, entry i is for size i+1.
//
// A tile holds 2·Lanes curves, one coordinate after another. It has room for p coordinates rounded
// up to whole vectors, and the surplus is junk.
type Routines struct {
	Lanes int

	// Transpose makes count tiles from rows of p values. It reads up to a vector past the last row.
	Transpose func(tiles, rows *float64, count, p int)

	// Distance and Deflate are listed by number of axes.
	Distance, Deflate []Distance

	// Softmax takes count tiles of k log terms, stride apart, in roots. It writes the log of their
	// sum, or floor if that is larger or the sum is not finite, to density. It replaces each term by the
	// square root of its share, or by 0 if exp(term − top)·(1 + peak − top) is at most negligible.
	Softmax func(roots, density *float64, count, k, stride int, peak, floor, negligible float64)

	// Split returns the count and the largest of the values up to cut, and the least and the sum
	// of those above it. n is a whole number of tiles.
	Split func(values *float64, n int, cut float64) (count, below, above, sum float64)

	// Pick lists the curves first, first+1, … that have a root above 0 and a density above cut,
	// and sums their squared roots. n is a whole number of vectors, and so is the room in the lists.
	Pick func(outRows *int, outRoots, roots, density *float64, first, n int, cut float64) (count int, weight float64)

	// Gather is listed by vectors of columns, and Gram by rows and then by vectors of columns.
	Gather []Gather
	Gram   [][]Gram

	// Tridiagonalise reduces one symmetric matrix of trace 1 in each lane, given as its lower triangle
	// row by row. beside[i] links rows i−1 and i. Row i of matrix becomes the u, and then the β, of the
	// reflection I − βuuᵀ that reduced it. work holds p vectors, and p is at least 2.
	Tridiagonalise func(matrix, diagonal, beside, work *float64, p int)

	// Eigenpairs is listed by the number of vectors of pairs.
	Eigenpairs []Eigenpairs
}

// Distance subtracts rest·‖c‖² + Σ gain[k]·(axes[k]·c)² from out, or from peak if fresh, for each
// curve of count tiles, where c is the curve less mean. The Deflate form takes the axes out of c
// before ‖c‖², and writes what is left as tiles in residuals, which may be tiles itself.
// It prefetches count·p cache lines from ahead on.
type Distance func(out, tiles, residuals, ahead *float64, count, p, tileSize int, mean, axes, gain *float64, rest, peak float64, fresh bool)

// Gather writes root·(row − centre) for count rows of data, stride apart in out, and adds
// root²·(row − centre) to sum.
type Gather func(out, sum, data, centre *float64, rows *int, roots *float64, count, p, stride int)

// Gram adds left[i]·right[j] to out[i·stride+j], for count pairs of left and right that are stride apart.
// It prefetches count cache lines from ahead on.
type Gram func(out, left, right, ahead *float64, count, stride int)

// Eigenpairs finds, in each lane, the eigenpair of the given rank (0 is the largest) of the matrix
// that Tridiagonalise left in the lane that source names, by [Source]. Element i of all the unit
// eigenvectors comes before element i+1. A residual is ‖Tz − λz‖. work holds
// [EigenWork]·(p+1) values for each pair.
type Eigenpairs func(values, residuals, vectors, work, matrix, diagonal, beside *float64, source, rank *uint64, p int)

// EigenWork is the number of work arrays of [Eigenpairs].
const EigenWork = 7

// Source names a lane by the indices of its two 32-bit halves.
func Source(lane int) uint64 { return uint64(2*lane) | uint64(2*lane+1)<<32 }

// Floats returns n zeros that start on a cache line, so that no vector straddles two.
func Floats(n int) []float64 {
	const line = 64
	s := make([]float64, n+line/8)
	skip := -uintptr(unsafe.Pointer(&s[0])) % line / 8
	return s[skip:][:n:n]
}
