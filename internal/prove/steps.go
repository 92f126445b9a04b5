package prove

import (
	"errors"
	"fmt"
	"math/big"
	"math/bits"
	"slices"
)

// A stepModel is the monitor's own account of the output instants, where the data gives the steps between them.
// The stages in which it works come from the hints. They fix only the timing that the core must match.
type stepModel struct {
	Stage           int // the stage that turns inputs into instants
	Frac, StepWidth int
	Width           int      // the bits of the time to the next instant
	One, First      *big.Int // an input sample, and the time to the first instant

	// These are set if each input brings its step. CoreStep is the core's own step, if the monitor is to share that word.
	Port     port
	CoreStep string

	// These are set if a loop gives the steps.
	DecimateStage, ResultStage int
	Nominal, Rest, Modulus     *big.Int // the nominal step is Nominal + Rest/Modulus codes
	CountBits                  int      // the bits of a count of the uses that the steps in the loop's queue have left
	Result                     string   // the monitor's name for each new step
	result                     []net
}

func newStepModel(s *subject, n *netlist, p *probes) (*stepModel, error) {
	m := &stepModel{Stage: s.hints.InstantStage}
	if m.Stage < 0 || m.Stage >= s.Latency-1 {
		return nil, errors.New("the circuit does not sum its steps in a stage before the last")
	}
	if s.Loop != nil {
		if err := m.findLoop(s, n, p); err != nil {
			return nil, err
		}
	} else {
		i := slices.IndexFunc(s.In[0].Fields, func(f port) bool { return f.Name == s.StepPort })
		if i < 0 {
			return nil, fmt.Errorf("the block has no input %q for its steps", s.StepPort)
		}
		m.Port = s.In[0].Fields[i]
		m.Frac, m.StepWidth = m.Port.Format.Frac, m.Port.Format.Width
		if word := n.Names[s.hints.Step].Bits; len(word) == m.StepWidth {
			m.CoreStep = p.of(word...)
		}
	}
	m.One = pow2(m.Frac)
	m.First = new(big.Int).Mul(m.One, big.NewInt(int64(s.Lead)))
	m.Width = max(m.StepWidth, m.First.BitLen(), m.Frac+1)
	return m, nil
}

func (m *stepModel) findLoop(s *subject, n *netlist, p *probes) error {
	hint := s.hints.Loop
	newest := n.named(hint.Result)
	m.DecimateStage, m.ResultStage = hint.DecimateStage, hint.ResultStage
	if newest == nil || m.DecimateStage <= m.Stage || m.DecimateStage >= m.ResultStage || m.ResultStage >= s.Latency {
		return errors.New("the circuit's loop does not sum its steps, drop every second instant and store a new step, in that order")
	}
	codes := new(big.Rat).Mul(s.Loop.Nominal, new(big.Rat).SetInt(pow2(s.Loop.Frac)))
	m.Nominal, m.Rest = new(big.Int).QuoRem(codes.Num(), codes.Denom(), new(big.Int))
	m.Modulus, m.Result, m.result = codes.Denom(), p.of(newest.next...), newest.next
	m.Frac, m.StepWidth, m.CountBits = s.Loop.Frac, max(len(newest.next), m.Nominal.BitLen()), bits.Len(uint(2*s.Loop.Delay))
	return nil
}
