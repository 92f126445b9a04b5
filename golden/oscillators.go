package golden

import (
	"fmt"
	"slices"
)

// oscillators is what the NCO and the DDS share: a phase and two outputs for each channel.
type oscillators struct {
	phase     []int64
	phaseBits int
	out       Batch
	overflows int64
	probe     Probe
}

func newOscillators(channels, phaseBits int) oscillators {
	return oscillators{phase: make([]int64, channels), phaseBits: phaseBits, out: newBuffer(2 * channels)}
}

func (m *oscillators) Overflows() int64  { return m.overflows }
func (m *oscillators) State() State      { return slices.Clone(m.phase) }
func (m *oscillators) Watch(probe Probe) { m.probe = probe }

func (m *oscillators) Reset() {
	clear(m.phase)
	m.overflows = 0
}

func (m *oscillators) SetState(s State) error {
	if len(s) != len(m.phase) {
		return fmt.Errorf("the state has %d numbers, not %d", len(s), len(m.phase))
	}
	if err := (Port{"state", fraction(m.phaseBits)}).check(s); err != nil {
		return err
	}
	copy(m.phase, s)
	return nil
}
