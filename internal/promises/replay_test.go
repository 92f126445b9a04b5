package promises

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"bittrue/hdl"
	"bittrue/internal/blocks"
	"bittrue/internal/design"
	"bittrue/internal/testenv"
	"bittrue/internal/verify"
	"bittrue/sim"
	"bittrue/vectors"
)

// givesStoredOutputs runs a block's model on the inputs of a set.
func givesStoredOutputs(ctx context.Context, b *blocks.Block, set *vectors.Set) error {
	report, err := verify.Set(ctx, b, set, verify.Options{})
	if err != nil {
		return err
	}
	if s := report.Stored; s.Mismatches != 0 || s.Compared == 0 || s.Compared != set.Outputs[0].Count || report.Overflows != set.Overflows {
		return fmt.Errorf("the outputs differ: %+v with %d overflows, for %d samples with %d",
			*s, report.Overflows, set.Outputs[0].Count, set.Overflows)
	}
	return nil
}

func (f fixture) replayParameters(ctx context.Context) error {
	set, err := f.open()
	if err != nil {
		return err
	}
	b, err := blocks.Restore(set, f.setFolder())
	if err != nil {
		return err
	}
	return givesStoredOutputs(ctx, b, set)
}

func (f fixture) load(overrides ...string) (*blocks.Block, *vectors.Set, error) {
	set, setErr := f.open()
	d, err := design.Read(f.design())
	if err = errors.Join(err, setErr); err != nil {
		return nil, nil, err
	}
	for _, override := range overrides {
		d.Set(override)
	}
	b, err := blocks.Load(d)
	return b, set, err
}

func (f fixture) replayDesign(ctx context.Context) error {
	b, set, err := f.load()
	if err != nil {
		return err
	}
	was := decode(set.Parameters)
	if diff := cmp.Diff(was, withKeysOf(was, decode(testenv.Must(b.Describe()).Parameters))); diff != "" {
		return fmt.Errorf("the parameters differ (-stored +derived):\n%s", diff)
	}
	if diff := cmp.Diff(fmt.Sprint(set.Streams()), fmt.Sprint(b.Streams)); diff != "" {
		return fmt.Errorf("the streams differ (-stored +derived):\n%s", diff)
	}
	return givesStoredOutputs(ctx, b, set)
}

// decode keeps numbers as text, so that no integer passes through a float.
func decode(text []byte) (value any) {
	decoder := json.NewDecoder(strings.NewReader(string(text)))
	decoder.UseNumber()
	if err := decoder.Decode(&value); err != nil {
		panic(err)
	}
	return value
}

// withKeysOf drops the fields that were added since a set was stored, as adding one breaks no promise.
func withKeysOf(was, now any) any {
	wasObject, _ := was.(map[string]any)
	nowObject, isObject := now.(map[string]any)
	if !isObject || wasObject == nil {
		return now
	}
	kept := map[string]any{}
	for key, value := range wasObject {
		kept[key] = withKeysOf(value, nowObject[key])
	}
	return kept
}

// replayRTL holds today's Verilog to the stored ports and outputs. Its latency is free to change.
func (f fixture) replayRTL(t *testing.T, overrides ...string) error {
	b, set, err := f.load(overrides...)
	if err != nil {
		return err
	}
	today := testenv.Write(t, "core.v", string(b.Module.Verilog))
	pins := func(source string) map[string]hdl.Pin {
		byName := map[string]hdl.Pin{}
		for _, pin := range testenv.Must(sim.Ports(t.Context(), sim.Icarus,
			sim.Job{Set: set, Sources: []string{source}, Fit: &hdl.Fit{Module: set.Module}})) {
			byName[pin.Name] = pin
		}
		return byName
	}
	was := pins(set.CoreFile())
	if diff := cmp.Diff(was, pins(today)); diff != "" || len(was) == 0 {
		return fmt.Errorf("the Verilog ports differ (-stored +today):\n%s", diff)
	}
	result, err := sim.Run(t.Context(), sim.Icarus, sim.Job{Set: set, Sources: []string{today}})
	if err == nil && (!result.Pass || result.Compared != set.Outputs[0].Carried()) {
		err = fmt.Errorf("the RTL fails, after %d samples: %v", result.Compared, result.Failures)
	}
	return err
}

func TestStoredParametersGiveTheStoredOutputs(t *testing.T) {
	forEachFixture(t, func(t *testing.T, f fixture) error { return f.replayParameters(t.Context()) })
}

func TestStoredDesignsGiveTheStoredParametersAndOutputs(t *testing.T) {
	forEachFixture(t, func(t *testing.T, f fixture) error { return f.replayDesign(t.Context()) })
}

func TestTodaysRTLHasTheStoredPortsAndOutputs(t *testing.T) {
	testenv.Need(t, "iverilog", "vvp")
	t.Parallel()
	forEachFixture(t, func(t *testing.T, f fixture) error { return f.replayRTL(t) })
}

func TestAnotherLatencyBreaksNoPromise(t *testing.T) {
	testenv.Need(t, "iverilog", "vvp")
	f, deeper := stored("interpolator"), []string{"pipeline=deep", "target=ice40-hx8k"}
	if b, set, err := f.load(deeper...); err != nil || b.Module.Latency == set.Latency {
		t.Fatalf("the latency is the same (%v)", err)
	}
	if err := f.replayRTL(t, deeper...); err != nil {
		t.Error(err)
	}
}

func TestEachKindOfBreakIsCaught(t *testing.T) {
	testenv.Need(t, "iverilog", "vvp")
	for want, err := range map[string]error{
		"the outputs differ": editedCopy(t, "interpolator", "set/manifest.json", `"half-up"`,
			`"half-even"`).replayParameters(t.Context()),
		"out_mu.hex":               editedCopy(t, "nco", "set/out_mu.hex", "000\n", "001\n").replayParameters(t.Context()),
		"the parameters differ":    editedCopy(t, "beamformer", "design.toml", "hamming", "uniform").replayDesign(t.Context()),
		"the Verilog ports differ": stored("interpolator").replayRTL(t, "mu_bits=13"),
		"the RTL fails":            stored("interpolator").replayRTL(t, "round=half-even"),
	} {
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}
