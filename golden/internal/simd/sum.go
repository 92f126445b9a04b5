package simd

// A Term is Factor times the word that lies Offset words on.
type Term struct {
	Offset int
	Factor int64
}

// A Sum is y[k] = Σ Factor·x[k + Offset]: an FIR filter, or a sum across signals that lie in one array.
type Sum struct {
	terms []Term
	reach int // the largest offset
	loop  func(y, x []int64, terms []Term)
}

// NewSum takes the largest magnitude of a word of x. It keeps the terms, which must not change.
func NewSum(terms []Term, magnitude int64) Sum {
	s, ones, narrow := Sum{terms: terms, loop: sumWide}, true, Narrow(magnitude)
	for _, t := range terms {
		if t.Offset < 0 {
			panic("simd: a term has a negative offset")
		}
		s.reach, ones, narrow = max(s.reach, t.Offset), ones && t.Factor == 1, narrow && Narrow(t.Factor)
	}
	if ones {
		s.loop = sumOnes
	} else if narrow {
		s.loop = sumNarrow
	}
	return s
}

// Terms gives the terms, for the caller's share of the work.
func (s *Sum) Terms() []Term { return s.terms }

// Apply fills y, which must not overlap a word that it reads.
func (s *Sum) Apply(y, x []int64) (done int) {
	if done = Whole(len(y)); done > 0 {
		s.loop(y[:done], x[:done+s.reach], s.terms)
	}
	return done
}
