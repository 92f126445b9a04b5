package simd

import "golang.org/x/sys/cpu"

func hasAVX2() bool { return cpu.X86.HasAVX2 }

// In each of these the first slice has one or more whole vectors, and the others are long enough.

//go:noescape
func merge(codes []int64, offset int64) (bits int64)

//go:noescape
func quantize(sums []int64, shift uint, r *Rounder, l *Limiter) (overflows int64)

//go:noescape
func mulAdd(y, a, b, c []int64, m *MulAdd)

//go:noescape
func parabolic(y, mu, x []int64, pitch uint, p *Parabolic) (overflows int64)

//go:noescape
func space(starts []int, mus []int64, places, rests *[Lanes]int64, p *Pace)

//go:noescape
func gather(first, second, x []int64, starts []int, mask uint)

//go:noescape
func dots(y, a, b []int64, aStarts, bStarts []int, length int)

//go:noescape
func sumOnes(y, x []int64, terms []Term)

//go:noescape
func sumNarrow(y, x []int64, terms []Term)

//go:noescape
func sumWide(y, x []int64, terms []Term)
