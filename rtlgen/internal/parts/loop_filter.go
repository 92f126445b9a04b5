package parts

import (
	"math/big"

	"bittrue/rtlgen/internal/netlist"
)

// LoopFilter is a proportional-plus-integral filter that steers a control word around its nominal value.
// In codes, with e the error:
//
//	I       = clamp(I + Ki·e, ±IntegratorLimit)
//	control = Nominal − clamp(⌊(Kp·e + I) / 2^Shift⌋, ±CorrectionLimit)
type LoopFilter struct {
	Name                             string
	Kp, Ki                           int64
	Shift                            int
	IntegratorLimit, CorrectionLimit int64
	Nominal                          int64
	Frac, ErrorFrac                  int // the fraction bits of the control word, and of the error
}

// Limits gives the lowest and the highest control word.
func (f LoopFilter) Limits() (lo, hi netlist.Signal) {
	return netlist.Const(f.Nominal-f.CorrectionLimit, f.Frac), netlist.Const(f.Nominal+f.CorrectionLimit, f.Frac)
}

// Gain gives a whole number the weight of Kp and Ki.
func (f LoopFilter) Gain(code netlist.Signal) netlist.Signal {
	return code.Shift(f.ErrorFrac - f.Frac - f.Shift)
}

// Build gives the control word for each error, and I. The gains come from Gain. If leak is not nil, it gives further terms of I's sum.
func (f LoopFilter) Build(
	c netlist.Circuit, e, kp, ki netlist.Signal, leak func(integrator netlist.Signal) []netlist.Term,
) (control, integral netlist.Signal) {
	loop, fine := c.Wires(), f.Frac+f.Shift
	integral = Zero
	if !ki.IsZero() && f.IntegratorLimit != 0 {
		lo, hi := netlist.Const(-f.IntegratorLimit, fine), netlist.Const(f.IntegratorLimit, fine)
		integrator := c.Note("I, which takes %s * error", gainName("ki", ki)).
			Feedback("integrator", lo.Range().Union(hi.Range()).Format())
		terms := []netlist.Term{netlist.Plus(integrator.Signal), netlist.Plus(c.Mul("ki_error", e, ki))}
		if leak != nil {
			terms = append(terms, leak(integrator.Signal)...)
		}
		// As one sum, the terms take a single carry chain.
		next := loop.Clamp("integrator_next", loop.Sum("integrated", terms...), lo, hi)
		if ki.IsConst() && leak == nil {
			loop.AssumeStep(next, ki.Shift(-e.Range().Frac))
		}
		integrator.Set(next)
		integral = c.Updated("integral", integrator)
	}
	// nominal − floor(v) = floor(nominal + (just under one code) − v)
	ceiling := new(big.Int).Lsh(big.NewInt(f.Nominal+1), uint(f.Shift))
	ceiling.Sub(ceiling, big.NewInt(1))
	correction := c.Mul("kp_error", e, kp)
	proportional := c.Note("the nominal %s, less kp * error", f.Name).Sub("proportional", netlist.BigConst(ceiling, fine), correction)
	lo, hi := f.Limits()
	exact := c.Note("the nominal %s, less %s * error and I, which keep within +-%d", f.Name, gainName("kp", kp), f.CorrectionLimit).
		Sub(f.Name+"_exact", proportional, integral)
	return loop.Clamp(f.Name, exact.Floor(f.Frac), lo, hi), integral
}

// gainName gives a constant gain as the header has it.
func gainName(name string, gain netlist.Signal) string {
	if gain.IsConst() {
		return gain.Range().Lo.String()
	}
	return name
}
