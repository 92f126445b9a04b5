package golden

import (
	"slices"

	"bittrue/fixedpt"
)

const maxStages = 32

// sampleCount is the format of at, which counts a stage's inputs from 0 at reset, modulo 2^32.
var sampleCount = fixedpt.Format{Width: 32}

// ChainConfig joins blocks, so that each stage's signal is the input of the next. The chain gives the same bits as its
// stages run one after another.
//
// A write sets each control that is Written. It takes effect on input number at of that control's stage, or on the stage's
// next input if that one has passed. An at counts as passed unless it lies less than 2^31 ahead.
type ChainConfig struct {
	Stages []Stage
}

// Stage is one block of a chain.
type Stage struct {
	Name    string
	Streams Streams // the block's own
	Signals int     // how many of its first output ports go on to the next stage
	// Controls are the input ports that come neither from the stage before nor from the chain's own input.
	Controls []Control
	Tap      bool // all its outputs are also brought out, as a stream of their own
}

// Control is an input port of a stage that holds a code.
type Control struct {
	Port    int
	Code    int64
	Written bool // the code holds only until the first write
}

// Fed gives the indexes of the input ports that are no Controls.
func (s Stage) Fed() (ports []int) {
	for p := range s.Streams.In[0].Ports {
		if !slices.ContainsFunc(s.Controls, func(c Control) bool { return c.Port == p }) {
			ports = append(ports, p)
		}
	}
	return ports
}

// Written gives the Controls that a write sets, or nil if there is none.
func (s Stage) Written() (written []Control) {
	for _, control := range s.Controls {
		if control.Written {
			written = append(written, control)
		}
	}
	return written
}

// WritePorts gives the stage's part of a write: each written control, and then at. It is nil if there is none.
func (s Stage) WritePorts() (ports []Port) {
	for _, control := range s.Written() {
		ports = append(ports, s.Streams.In[0].Ports[control.Port])
	}
	if ports == nil {
		return nil
	}
	return append(ports, Port{"at", sampleCount})
}

// fedPorts gives a tick if every input is a Control. Its code is ignored, and each transfer of it is one input.
func (s Stage) fedPorts() (ports []Port) {
	if s.Fed() == nil {
		return []Port{{"tick", fixedpt.Format{Width: 1}}}
	}
	for _, p := range s.Fed() {
		ports = append(ports, s.Streams.In[0].Ports[p])
	}
	return ports
}

// Streams gives the first stage's inputs and the last one's outputs. The second input stream, if there is one, is the
// writes or a stage's tables. The further output streams are the taps.
func (c ChainConfig) Streams() Streams {
	all := oneInOneOut(c.Stages[0].fedPorts(), c.Stages[len(c.Stages)-1].Streams.Out[0].Ports)
	writes := Stream{Name: "control", Group: 1}
	for _, s := range c.Stages {
		all.In = append(all.In, s.Streams.In[1:]...)
		for _, port := range s.WritePorts() {
			writes.Ports = append(writes.Ports, Port{s.Name + "_" + port.Name, port.Format})
		}
		if s.Tap {
			all.Out = append(all.Out, Stream{Name: "tap_" + s.Name, Ports: s.Streams.Out[0].Ports, Tap: true})
		}
	}
	if writes.Ports != nil {
		all.In = append(all.In, writes)
	}
	return all
}

// Validate reports the first stage that does not fit, as a *ConfigError.
func (c ChainConfig) Validate() error {
	if len(c.Stages) < 1 || len(c.Stages) > maxStages {
		return refuse("stage", "a chain has 1 to %d stages, but this one has %d", maxStages, len(c.Stages))
	}
	for k, s := range c.Stages {
		if err := s.validate(); err != nil {
			return err
		}
		if k == 0 {
			continue
		}
		before := c.Stages[k-1]
		sameFormat := func(out, in Port) bool { return out.Format == in.Format }
		if !slices.EqualFunc(before.Streams.Out[0].Ports[:before.Signals], s.fedPorts(), sameFormat) {
			return refuse("stage", "the inputs of stage %s are not the signals of stage %s", s.Name, before.Name)
		}
	}
	if len(c.Streams().In) > 2 {
		return refuse("stage", "a chain has one stream for what changes at run time: either the tables of one stage, or controls; "+
			"make the other stages fixed, or split the chain")
	}
	return nil
}

func (s Stage) validate() error {
	if len(s.Streams.In) == 0 || len(s.Streams.Out) != 1 || s.Signals < 0 || s.Signals > len(s.Streams.Out[0].Ports) {
		return refuse("stage", "stage %s needs an input stream, and one output stream that holds its signals", s.Name)
	}
	ports := s.Streams.In[0].Ports
	for _, control := range s.Controls {
		if control.Port < 0 || control.Port >= len(ports) {
			return refuse("stage", "stage %s has no input port %d", s.Name, control.Port)
		}
		if err := ports[control.Port].check([]int64{control.Code}); err != nil {
			return blame("hold", err)
		}
	}
	if s.Fed() == nil && s.Written() == nil {
		return refuse("stage", "every input of stage %s is held, so nothing would drive it; leave one to the chain's input", s.Name)
	}
	return nil
}
