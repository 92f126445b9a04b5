//go:build !amd64

package simd

func hasAVX2() bool { return false }

// Nothing calls these, since Whole gives 0.
const absent = "simd: there is no AVX2"

func merge(codes []int64, offset int64) (bits int64) { panic(absent) }

func quantize(sums []int64, shift uint, r *Rounder, l *Limiter) (overflows int64) { panic(absent) }

func mulAdd(y, a, b, c []int64, m *MulAdd) { panic(absent) }

func parabolic(y, mu, x []int64, pitch uint, p *Parabolic) (overflows int64) { panic(absent) }

func space(starts []int, mus []int64, places, rests *[Lanes]int64, p *Pace) { panic(absent) }

func gather(first, second, x []int64, starts []int, mask uint) { panic(absent) }

func dots(y, a, b []int64, aStarts, bStarts []int, length int) { panic(absent) }

func sumOnes(y, x []int64, terms []Term) { panic(absent) }

func sumNarrow(y, x []int64, terms []Term) { panic(absent) }

func sumWide(y, x []int64, terms []Term) { panic(absent) }
