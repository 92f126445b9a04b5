package verify

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"bittrue/internal/usertext"
)

// describe gives what the user is told of the connections.
func (w *wiring) describe() *Fitted {
	in, out, fit := w.bench.Inputs[0], w.bench.Outputs[0], w.fit
	f := &Fitted{Handshake: "none", Reset: "none", Connections: maps.Clone(fit.Pins), free: !fit.Has(in.Valid), timed: !fit.Has(out.Valid)}
	words := []string{"no handshake", "no reset"}
	if fit.Has(in.Ready) || fit.Has(out.Ready) {
		f.Handshake, words[0] = "ready", "valid and ready"
	} else if !f.timed {
		f.Handshake, words[0] = "valid", "valid only"
	}
	if fit.Has("rst") {
		f.Reset = map[bool]string{false: "high", true: "low"}[fit.ResetLow]
		words[1] = fmt.Sprintf("reset when %s is %s", fit.Pins["rst"], f.Reset)
	}
	if fit.Enable != "" {
		words = append(words, "clock enable "+fit.Enable+", dropped at random")
	}
	var renamed []string
	for _, pin := range w.ours {
		theirs, short := fit.Pins[pin.Name], w.shortName(pin.Name)
		if theirs != "" && theirs != pin.Name && theirs != short && pin.Name != "rst" {
			renamed = append(renamed, short+"="+theirs)
		}
	}
	if renamed != nil {
		words = append(words, strings.Join(renamed, ", "))
	}
	for _, pin := range w.theirs {
		if w.roleOf(pin.Name) == "" {
			f.Unchecked = append(f.Unchecked, pin.Name)
		}
	}
	for _, port := range out.Ports {
		f.unchecked = append(f.unchecked, fit.Unchecked(port))
	}
	f.uncheckedTaps = map[string][]uint64{}
	for _, tap := range w.bench.Outputs[1:] {
		for _, port := range tap.Ports {
			f.uncheckedTaps[tap.Name] = append(f.uncheckedTaps[tap.Name], fit.Unchecked(port))
		}
	}
	f.Concessions, f.Tolerance, f.leeway = w.concessions(), fit.Tolerance, fit.Leeway
	f.lanes = out.PerTransfer()
	f.summary = strings.Join(words, "; ")
	return f
}

// concessions names each way in which the test is weaker than that of a core with the design's own ports.
func (w *wiring) concessions() (all []string) {
	fit := w.fit
	add := func(format string, args ...any) { all = append(all, fmt.Sprintf(format, args...)) }
	if fit.Tolerance > 0 {
		add("errors of up to %s are accepted", usertext.Count(int64(fit.Tolerance), "code"))
	}
	if fit.Lag > 0 {
		add("its outputs are %s late, so as many at each end are not checked", usertext.Count(fit.Lag, "sample"))
	}
	if fit.Skip > 0 {
		add("the test leaves out the first %s after each reset, with any corner among them", usertext.Count(fit.Skip, "output"))
	}
	if fit.Every > 1 {
		add("an input comes at most once in %d clocks", fit.Every)
	}
	switch {
	case fit.Enable != "":
		add("each reset meets a clock with %s high, and the outputs are checked only in such clocks", fit.Enable)
	case fit.Every > 1 && !fit.Has(w.bench.Inputs[0].Valid):
		add("the outputs are checked only in the last of each %d clocks, and the latency counts inputs", fit.Every)
	}
	for _, pin := range w.ours {
		s, isSlice := fit.Slices[pin.Name]
		name, theirs := w.shortName(pin.Name), fit.Pins[pin.Name]
		switch {
		case slices.Contains(w.ignored, pin.Name):
			add("%s is not checked", name)
		case !isSlice || s.Extended && !pin.Input:
		case s.Extended:
			add("%s gets only the values of %s's %d bits", theirs, name, pin.Width)
		case s.Bits < pin.Width && !pin.Input:
			add("only %s[%d:%d] is checked", name, s.Ours+s.Bits-1, s.Ours)
		case s.Bits < pin.Width:
			add("the core gets only %s[%d:%d], while the model gets all of %[1]s", name, s.Ours+s.Bits-1, s.Ours)
		}
	}
	for _, pin := range w.theirs {
		value, tied := fit.Ties[pin.Name]
		switch spare := w.spareBits(pin); {
		case tied && enableName.MatchString(pin.Name):
			add("%s is tied to %d, so the enable was not tested", pin.Name, value)
		case tied:
			add("%s is tied to %d", pin.Name, value)
		case spare > 0 && pin.Input:
			add("the test holds %s of %s at 0", usertext.Count(spare, "bit"), pin.Name)
		case spare > 0:
			add("the test leaves out %s of %s", usertext.Count(spare, "bit"), pin.Name)
		}
	}
	return all
}
