package chain

import (
	"errors"
	"fmt"
	"math"

	"bittrue/golden"
	"bittrue/internal/analysis"
	"bittrue/internal/block"
	"bittrue/internal/ideal"
	"bittrue/internal/usertext"
)

const (
	// measuredOutputs is how many outputs the chain gives while it settles, and as many again while it is measured.
	measuredOutputs = 1500
	mostTestInputs  = 1 << 20
	// exact is the SNR in dB that stands for no noise at all.
	exact = 400
)

// A meter is a stage's model that measures the signal which it gives.
type meter struct {
	*ideal.Checked
	stage     block.Stage
	ports     []golden.Port
	codes     int
	squares   float64
	peak      float64
	overflows int64 // before the measurement
}

func (m *meter) Process(stream int, in golden.Batch, emit golden.Sink) error {
	return m.Checked.Process(stream, in, func(stream int, out golden.Batch) error {
		for _, codes := range out[:len(m.ports)] {
			for _, code := range codes {
				m.squares, m.peak = m.squares+float64(code)*float64(code), max(m.peak, math.Abs(float64(code)))
			}
			m.codes += len(codes)
		}
		return emit(stream, out)
	})
}

func (m *meter) start() { m.codes, m.squares, m.peak, m.overflows = 0, 0, 0, m.Overflows() }

// power gives the mean square of one channel, as a real value.
func (m *meter) power() float64 { return m.value(m.squares / float64(max(m.codes, 1))) }

func (m *meter) value(squaredCodes float64) float64 {
	return math.Ldexp(squaredCodes, -2*m.ports[0].Format.Frac)
}

// ownNoise is the mean square of its error against its ideal model, or that of one rounding if it has none.
func (m *meter) ownNoise() float64 {
	if m.Report.None {
		return m.value(1.0 / 12)
	}
	return m.value(m.Report.Squares / float64(max(m.Report.Compared*int64(len(m.ports)), 1)))
}

func (m *meter) fullScale() float64 {
	_, hi := m.ports[0].Format.Limits()
	return float64(hi + 1)
}

// levels are what a test signal shows of each stage that gives a signal.
type levels []*meter

func (b *core) measure(signal testSignal) (l levels, err error) {
	models, err := b.models()
	if err != nil {
		return nil, err
	}
	var metered []golden.Model
	for k, stage := range b.stages {
		var exact ideal.Model
		if idealizer, ok := stage.Core.(block.Idealizer); ok {
			exact = idealizer.Ideal()
		}
		m := &meter{Checked: ideal.Check(models[k], exact), ports: signalsOf(stage.Ports().Out), stage: stage}
		metered = append(metered, m)
		if m.ports != nil {
			l = append(l, m)
		}
	}
	if l == nil {
		return nil, errors.New("no stage of the chain gives a signal, so there is none to follow; analyze a stage with --stage NAME")
	}
	model, err := golden.NewChain(untapped(b.config.Stages), metered)
	if err != nil {
		return nil, err
	}
	source := b.source(signal)
	for range 2 {
		for _, m := range l {
			m.start()
		}
		in := make(golden.Batch, len(b.Ports().In))
		for left := int(min(measuredOutputs/min(float(b.ratioOut()), 1), mostTestInputs)); left > 0; left -= in.Len() {
			in.Clear()
			source(in, min(left, 1024))
			if err := model.Process(0, in, func(int, golden.Batch) error { return nil }); err != nil {
				return nil, err
			}
		}
	}
	return l, nil
}

// report adds the table of levels, and gives what the verdict says of it.
func (l levels) report(r *analysis.Report, s scale) string {
	t := analysis.Table{Key: "levels", Title: "Level, headroom and noise after each stage", Columns: []analysis.Quantity{
		{Key: "stage", Name: "stage"},
		{Key: "rate", Name: "rate", Unit: map[bool]string{true: "Hz", false: "per input"}[s.unit == "Hz"], Format: "%.8g"},
		{Key: "format", Name: "format"},
		{Key: "level_dbfs", Name: "RMS level", Unit: "dBFS", Format: "%.1f"},
		{Key: "headroom_db", Name: "headroom", Unit: "dB", Format: "%.1f"},
		{Key: "overflows", Name: "overflows"},
		{Key: "own_noise_dbfs", Name: "own noise", Unit: "dBFS", Format: "%.1f"},
		{Key: "snr_db", Name: "SNR so far", Unit: "dB", Format: "%.1f"},
	}}
	snr, noisiest := 0.0, ""
	for k, m := range l {
		snr, noisiest = l.snrAfter(k)
		full, overflows := m.value(m.fullScale()*m.fullScale()), m.Overflows()-m.overflows
		t.Rows = append(t.Rows, []any{
			m.stage.Name, s.rate * float(m.stage.Ratio) * float(m.stage.Traits().Ratio()),
			m.ports[0].Format.String(), decibels(m.power() / full),
			analysis.Decibels(m.fullScale() / max(m.peak, 1)), overflows, decibels(m.ownNoise() / full), snr,
		})
		if overflows > 0 && m.peak >= m.fullScale()-1 {
			r.Warn("stage %s overflows %s on the test signal; give its output another integer bit, or lower the level before it",
				m.stage.Name, usertext.Count(overflows, "time"))
		}
	}
	r.Add("snr_db", "signal over the chain's own noise, at the output", snr, "dB", "%.1f")
	r.Add("noisiest_stage", "  most of that noise comes from stage", noisiest, "", "")
	r.Tables = append(r.Tables, t)
	return fmt.Sprintf("its own noise is %.1f dB below the test signal", snr)
}

// snrAfter gives in dB the signal of stage k over the noise that it and those before it add, and names the one that adds the most.
// Each stage's noise counts as white, and goes through the responses of the stages after it.
func (l levels) snrAfter(k int) (snr float64, noisiest string) {
	var later []block.Response
	total, most := 0.0, -1.0
	for j := k; j >= 0; j-- {
		m := l[j]
		share := m.ownNoise() * noiseGain(later)
		total += share
		if share > most {
			most, noisiest = share, m.stage.Name
		}
		if j > 0 {
			later = append([]block.Response{m.response(l[j-1])}, later...)
		}
	}
	return min(decibels(l[k].power()/total), exact), noisiest
}

func decibels(power float64) float64 { return analysis.Decibels(math.Sqrt(power)) }

// response gives that of the stage, or else its measured gain. It is for the noise in one channel.
func (m *meter) response(before *meter) block.Response {
	filter, ok := m.stage.Core.(block.Filter)
	if !ok {
		return flat(m.stage, math.Sqrt(m.power()/max(before.power(), math.SmallestNonzeroFloat64)))
	}
	r := filter.Response()
	gain, spread := r.Gain, math.Sqrt(float64(len(before.ports))/float64(len(m.ports)))
	r.Gain = func(f float64) complex128 { return gain(f) * complex(spread, 0) }
	return r
}
