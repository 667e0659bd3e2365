package simd

// The tables of Pick.
var (
	//nolint:unused // read by the assembly
	laneNumbers = [8]int{0, 1, 2, 3, 4, 5, 6, 7}

	// packings holds, for each set of AVX2's four lanes, the permutation that moves them to the front.
	//nolint:unused // read by the assembly
	packings = func() (table [16][4]uint64) {
		for set := range table {
			next := 0
			for lane := range 4 {
				if set>>lane&1 == 1 {
					table[set][next] = Source(lane)
					next++
				}
			}
		}
		return table
	}()
)
