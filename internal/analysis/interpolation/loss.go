package interpolation

import (
	"errors"
	"fmt"
	"math"
	"math/big"

	"bittrue/golden"
	"bittrue/golden/derive"
	"bittrue/internal/advice"
	"bittrue/internal/analysis"
)

// noticeable is the difference in dB between two losses that is worth a warning.
const noticeable = 0.02

var lossAxis = analysis.Quantity{Name: "loss in Eb/N0", Unit: "dB"}

// FloatLoss gives the loss in dB of an interpolator in floats, by the paper's method.
func FloatLoss(c Conditions, curve derive.Curve, compensated bool) (float64, error) {
	var compensate derive.Curve
	if compensated {
		compensate = curve
	}
	return floatLoss(c, curve, PaperPhases, compensate)
}

func floatLoss(c Conditions, curve derive.Curve, phases int, compensate derive.Curve) (float64, error) {
	link, err := NewLink(c, curve.Taps(), phases, compensate)
	if err != nil {
		return 0, err
	}
	return link.Margins(curve).Loss(), nil
}

// BestAlpha gives the α from 0 to 1 at which the parabolic interpolator loses least, and the loss against α.
func BestAlpha(c Conditions) (best float64, losses analysis.Series, err error) {
	return bestAlpha(c, PaperPhases)
}

func bestAlpha(c Conditions, phases int) (best float64, losses analysis.Series, err error) {
	link, err := NewLink(c, 4, phases, nil)
	if err != nil {
		return 0, losses, err
	}
	least := math.Inf(1)
	try := func(thousandths int) float64 {
		loss := link.Margins(derive.Parabolic(big.NewRat(int64(thousandths), 1000)).Curve()).Loss()
		if loss < least {
			best, least = float64(thousandths)/1000, loss
		}
		return loss
	}
	losses.Name = "floats"
	for alpha := 0; alpha <= 1000; alpha += 32 {
		losses.Add(float64(alpha)/1000, try(alpha))
	}
	for step := 16; step > 0; step /= 2 {
		centre := int(math.Round(best * 1000))
		try(max(centre-step, 0))
		try(min(centre+step, 1000))
	}
	if math.IsInf(least, 1) || phases == 1 { // at μ = 0, α has no effect
		best = math.NaN()
	}
	return best, losses, nil
}

func addLoss(r *analysis.Report, d Design, c Conditions, level float64) error {
	plain, plainErr := floatLoss(c, d.Curve, d.floatPhases(), nil)
	compensated, err := floatLoss(c, d.Curve, d.floatPhases(), d.compensable())
	if errors.Is(err, derive.ErrNoCompensation) {
		compensated, err = math.NaN(), nil
	}
	bench, benchErr := NewBench(c, d.Curve.Taps(), d.LossPhases(), 1)
	if err = errors.Join(plainErr, err, benchErr); err != nil {
		return err
	}
	soft, softErr := bench.Soft(d, level)
	hard, hardErr := bench.Hard(d, level)
	if err = errors.Join(softErr, hardErr); err != nil {
		return err
	}
	exact := bench.Margins(d.Curve)
	loss, slicer := soft.Loss(), hard.Loss()
	cost := loss - exact.Loss()

	r.Add("rolloff", "roll-off", c.Rolloff, "", "")
	r.Add("samples_per_symbol", "samples per symbol", c.SamplesPerSymbol, "", "%g")
	r.Add("error_rate", "error rate", c.ErrorRate, "", "")
	r.Add("level", "level", level, "of full scale", "")
	r.Add("loss_instants", "instants tried between two inputs", d.LossPhases(), "", "")
	r.Add("ideal_ebn0_db", "Eb/N0 of a perfect receiver", c.IdealEbN0(), "dB", "%.3f")
	r.Add("float_loss_db", "loss in floats", plain, "dB", "%.3f")
	r.Add("compensated_loss_db", "  with a compensated receive filter", compensated, "dB", "%.3f")
	r.Add("loss_db", "loss of the bit-exact model", loss, "dB", "%.3f")
	r.Add("same_instants_loss_db", "  of that, floats at the same instants", exact.Loss(), "dB", "%.3f")
	r.Add("word_length_loss_db", "  of that, from word lengths", cost, "dB", "%.3f")
	r.Add("slicer_loss_db", "loss at a slicer on the output's sign", slicer, "dB", "%.3f")

	link := fmt.Sprintf("%g%% roll-off, %g samples per symbol and an error rate of %g",
		math.Round(c.Rolloff*1e4)/100, c.SamplesPerSymbol, c.ErrorRate)
	switch {
	case math.IsInf(loss, 1):
		r.Verdict = "no Eb/N0 is enough for BPSK at " + link
	case math.IsInf(cost, -1):
		r.Verdict = fmt.Sprintf("loses %.3f dB of Eb/N0 at %s", loss, link)
	default:
		r.Verdict = fmt.Sprintf("loses %.3f dB of Eb/N0 at %s; word lengths cost %.3f dB of that", loss, link, max(cost, 0))
	}
	if slicer > loss+noticeable {
		in, out := d.Config.Input, d.Config.Output.Format
		finer := advice.Finer("output", out, 4)
		finer = append(finer, advice.Set("input", advice.Refined(in, 6)).And("output", advice.Refined(out, 6)))
		r.Complain("a slicer on the output's sign loses %.3f dB, since all that rounds to zero counts as positive", slicer).
			Try(finer, advice.Each("round", "floor"))
	}
	r.Warnings = append(r.Warnings, c.Caveats()...)
	kind := analysis.Lines
	if d.LossPhases() < PaperPhases {
		kind = analysis.Points
	}
	r.Plots = append(r.Plots, analysis.Plot{
		Key: "loss_against_mu", Title: "Loss if μ stood still", Kind: kind, X: analysis.Quantity{Name: "μ", Unit: "samples"}, Y: lossAxis,
		Series: []analysis.Series{againstMu("floats", exact), againstMu("bit-exact", soft)},
	})
	if d.Config.Structure == golden.Direct {
		d.Config.Structure = golden.Farrow // the same table
	}
	if _, parabolic := d.Config.Parabolic(); parabolic {
		return addAlpha(r, c, d.floatPhases())
	}
	return nil
}

// Caveats says what part of a loss on this link is not the interpolator's doing.
func (c Conditions) Caveats() (caveats []string) {
	if c.Rolloff < 0.2 {
		caveats = append(caveats, fmt.Sprintf("at this roll-off much of the loss comes from cutting the method's filters off at %d "+
			"symbols, not from the interpolator", filterSpan))
	}
	if c.SamplesPerSymbol < 1+c.Rolloff {
		caveats = append(caveats, fmt.Sprintf("the signal aliases below %g samples per symbol, and no interpolator can undo that",
			1+c.Rolloff))
	}
	return caveats
}

// CheckResampling reports a resampler whose output is too slow for the link's signal. A loss does not show
// that, since it is taken at the symbol instants.
func (c Conditions) CheckResampling(r golden.ResamplerConfig) error {
	left := c.SamplesPerSymbol * float64(r.RateOut) / float64(r.RateIn)
	if r.RateOut >= r.RateIn || left >= (1+c.Rolloff)*(1-1e-9) {
		return nil
	}
	remedy := "no signal that --samples-per-symbol takes is slow enough, so the loss does not apply"
	if least := math.Ceil((1 + c.Rolloff) * float64(r.RateIn) / float64(r.RateOut) * (1 - 1e-9)); least <= analysis.SamplesPerSymbol.Hi {
		remedy = fmt.Sprintf("use --samples-per-symbol %g, or the input's real number if that is more", least)
	}
	return fmt.Errorf("%g samples per symbol at the input leave %.3g at the output, where the signal aliases below %g, "+
		"and the loss does not show that; %s",
		c.SamplesPerSymbol, left, 1+c.Rolloff, remedy)
}

func againstMu(name string, m Margins) analysis.Series {
	series := analysis.Series{Name: name}
	for phase := range m.byPhase {
		series.Add(float64(phase)/float64(len(m.byPhase)), m.At(phase).Loss())
	}
	return series
}

func addAlpha(r *analysis.Report, c Conditions, phases int) error {
	best, losses, err := bestAlpha(c, phases)
	r.Add("best_alpha", "α that loses least", best, "", "%.3f")
	r.Plots = append(r.Plots, analysis.Plot{
		Key: "loss_against_alpha", Title: "Loss against α", Kind: analysis.Lines, X: analysis.Quantity{Name: "α", Unit: "ratio"},
		Y: lossAxis, Series: []analysis.Series{losses},
	})
	return err
}
