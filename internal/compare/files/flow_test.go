package files

import (
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"

	"bittrue/golden"
	"bittrue/internal/block"
	"bittrue/internal/blocks"
	"bittrue/internal/compare"
	"bittrue/internal/design"
	"bittrue/internal/testenv"
	"bittrue/vectors"
)

// A board is a block with its inputs, and the set that they make.
type board struct {
	*blocks.Block
	in  golden.Batch
	set *vectors.Set
}

type once struct{ batch golden.Batch }

func (o *once) Read() (batch golden.Batch, err error) {
	batch, o.batch = o.batch, nil
	if batch == nil {
		return nil, io.EOF
	}
	return batch, nil
}

// newBoard gives noise to a design, or else the held code to each input.
func newBoard(t *testing.T, keys string, held ...int64) board {
	d := design.Empty("test")
	for key := range strings.FieldsSeq(keys) {
		d.Set(key)
	}
	b, random := board{Block: testenv.Must(blocks.Load(d))}, rand.New(rand.NewPCG(1, 2))
	for p, port := range b.Streams.In[0].Ports {
		b.in = append(b.in, make([]int64, 4000))
		for n := range b.in[p] {
			b.in[p][n] = port.Format.Wrap(random.Int64())
			if held != nil {
				b.in[p][n] = held[p]
			}
		}
	}
	spec := testenv.Must(b.Spec())
	spec.Source = &once{b.in}
	b.set = testenv.Must(vectors.Write(t.Context(), t.TempDir(), spec))
	return b
}

// A scene is a core, its traffic and its fault, over the clocks from start to end−1.
type scene struct {
	start, end, latency int
	fifo                bool // outputs wait in a FIFO, and a stall does not stop the inputs
	gap, stall          func(clock int) bool
	mute, deaf, stuck   func(clock int) bool // outputs are lost; the core ignores its inputs; it also refuses them
	hide                []string             // columns that the capture lacks
}

func between(from, to int) func(int) bool {
	return func(clock int) bool { return clock >= from && clock < to }
}

func sometimes(seed uint64) func(int) bool {
	return func(clock int) bool { return rand.New(rand.NewPCG(seed, uint64(clock))).IntN(4) == 0 }
}

func bit(on bool) int64 { return map[bool]int64{true: 1}[on] }

// capture plays a scene, and gives the path of a CSV file with a row for each clock.
func (b board) capture(t *testing.T, s scene) string {
	type waiting struct {
		due   int
		codes []int64
	}
	names := []string{"in_valid", "in_ready", "out_valid", "out_ready"}
	for _, port := range b.Streams.In[0].Ports {
		names = append(names, "in_"+port.Name)
	}
	for _, port := range b.Streams.Out[0].Ports {
		names = append(names, "out_"+port.Name)
	}
	var text strings.Builder
	write := func(cell func(column int) any) {
		var cells []string
		for i, name := range names {
			if !slices.Contains(s.hide, name) && (i < 4 || !slices.Contains(s.hide, "data") || i >= 4+len(b.in)) {
				cells = append(cells, fmt.Sprint(cell(i)))
			}
		}
		text.WriteString(strings.Join(cells, ",") + "\n")
	}
	write(func(i int) any { return names[i] })
	column := func(batch golden.Batch, n int) (codes []int64) {
		for _, port := range batch {
			codes = append(codes, port[n])
		}
		return codes
	}
	var queue []waiting
	model, taken, now := testenv.Must(b.Model()), 0, 0
	for clock := range s.end {
		is := func(f func(int) bool) bool { return f != nil && f(clock) }
		runs := (s.fifo || !is(s.stall)) && !is(s.deaf) && !is(s.stuck)
		crowded := !s.fifo && len(queue) > 1 && queue[1].due <= now
		inValid, inReady := !is(s.gap), runs && !crowded || is(s.deaf)
		due := len(queue) > 0 && queue[0].due <= now && !is(s.deaf) && !is(s.stuck)
		out := make([]int64, len(b.Streams.Out[0].Ports))
		if due {
			out = queue[0].codes
		}
		if clock >= s.start {
			row := slices.Concat([]int64{bit(inValid), bit(inReady), bit(due && !is(s.mute)), bit(!is(s.stall))}, column(b.in, taken), out)
			write(func(i int) any { return row[i] })
		}
		if due && !is(s.stall) {
			queue = queue[1:]
		}
		if inValid && inReady && runs {
			made := testenv.Must(golden.Run(model, b.in.Slice(taken, taken+1)))
			for n := range made.Len() {
				queue = append(queue, waiting{now + s.latency, column(made, n)})
			}
			taken++
		}
		now += int(bit(runs))
	}
	return testenv.Write(t, "capture.csv", text.String())
}

// results compares a scene with the set, and with the design if that can replay it.
func (b board) results(t *testing.T, s scene) map[string]*compare.Result {
	q := Request{Actual: b.capture(t, s)}
	results := map[string]*compare.Result{"set": testenv.Must(CompareSet(t.Context(), b.set, q))}
	if _, resumable := b.Core.(block.Resumer); s.hide == nil && (resumable || s.start == 0) {
		results["design"] = testenv.Must(CompareDesign(t.Context(), b.Block, q))
	}
	return results
}

var flowDesigns = map[string]string{
	"interpolator": "block=interpolator",
	"up":           "block=resampler rate_in=3 rate_out=7",
	"down":         "block=resampler rate_in=7 rate_out=3",
	"dds":          "block=dds phase_bits=10",
	"nco":          "block=nco bits=10 mu_bits=6",
	"timing":       "block=timing samples_per_symbol=4",
	"beamformer":   "block=beamformer delays=[[0,1,3]] decimate=3",
}

func TestASoundCorePassesHoweverItsCaptureEnds(t *testing.T) {
	for name, keys := range flowDesigns {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := newBoard(t, keys)
			for what, s := range map[string]scene{
				"samples in the pipeline":   {start: 500, end: 2000, latency: 8},
				"a long latency from reset": {end: 1500, latency: 100, gap: sometimes(1)},
				"gaps and stalls":           {start: 500, end: 2500, latency: 5, gap: sometimes(2), stall: sometimes(3)},
				"a pause in the inputs":     {start: 500, end: 2500, latency: 20, gap: between(1200, 1700)},
				"inputs that start late":    {start: 500, end: 2500, latency: 8, gap: between(400, 900)},
				"inputs that end":           {start: 500, end: 2500, latency: 8, gap: between(2200, 2500)},
				"a stall at the end":        {start: 500, end: 2500, latency: 8, stall: between(2000, 2500)},
				"a FIFO that fills":         {end: 2000, latency: 8, fifo: true, stall: between(1500, 2000)},
				"a FIFO that drains":        {end: 3000, latency: 8, fifo: true, stall: between(1000, 1300), gap: sometimes(4)},
			} {
				hidden := [][]string{nil, {"data"}, {"data", "in_ready"}}
				if what == "a stall at the end" { // with offers alone, it looks like a core that takes them and gives nothing
					hidden[2] = append(hidden[2], "in_valid")
				}
				for _, s.hide = range hidden {
					for against, r := range b.results(t, s) {
						if r.Verdict != compare.Pass {
							t.Errorf("%s, without %v, against the %s: %q", what, s.hide, against, r.Lines())
						}
					}
				}
			}
		})
	}
}

func TestAMissingOutputIsNeverAPass(t *testing.T) {
	for name, keys := range flowDesigns {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := newBoard(t, keys)
			all, withData := [][]string{nil, {"data"}}, [][]string{nil}
			rough := append(all, []string{"data", "in_ready"}, []string{"in_valid"})
			for what, c := range map[string]struct {
				scene
				hidden [][]string
			}{
				"the last 120":          {scene{start: 500, mute: between(1880, 2000)}, rough},
				"the last few":          {scene{start: 500, mute: between(1994, 2000)}, all},
				"the last, in gaps":     {scene{mute: between(1985, 2000), gap: sometimes(1), stall: sometimes(2)}, all},
				"the last of a burst":   {scene{start: 500, mute: between(1902, 2000), gap: between(1900, 2000)}, withData},
				"the last, from a FIFO": {scene{mute: between(1900, 2000), fifo: true, stall: between(500, 1200)}, all},
				"the last, in a stall": {
					scene{mute: between(1500, 2000), fifo: true, stall: between(1500, 2000)}, append(rough, []string{"in_ready"}),
				},
				"the first 120":        {scene{start: 500, mute: between(500, 620)}, all},
				"the first few":        {scene{start: 500, mute: between(500, 525)}, withData},
				"some in the middle":   {scene{start: 500, deaf: between(700, 720)}, [][]string{{"data"}}},
				"all after a deadlock": {scene{start: 500, stuck: between(1900, 2000)}, all},
			} {
				c.end, c.latency = 2000, 8
				for _, c.hide = range c.hidden {
					for against, r := range b.results(t, c.scene) {
						if r.Verdict == compare.Pass {
							t.Errorf("%s, without %v, against the %s: %q", what, c.hide, against, r.Lines())
						}
					}
				}
			}
		})
	}
}

func TestWholePeriodsOfAToneAreMissed(t *testing.T) {
	b := newBoard(t, "block=dds phase_bits=8", 32)
	for _, mute := range [][2]int{{0, 0}, {500, 620}, {700, 708}, {1490, 1500}} {
		s := scene{start: 500, end: 1500, latency: 4, mute: between(mute[0], mute[1])}
		results := b.results(t, s)
		s.hide = []string{"data"}
		held := Request{Actual: b.capture(t, s), Holds: []string{"step=32"}}
		results["held step"] = testenv.Must(CompareDesign(t.Context(), b.Block, held))
		for against, r := range results {
			if (r.Verdict == compare.Pass) != (mute[0] == 0) {
				t.Errorf("clocks %v, against the %s: %q", mute, against, r.Lines())
			}
		}
	}
}

func TestTheFlagThatIsNamedSettlesIt(t *testing.T) {
	b := newBoard(t, "block=interpolator")
	path := b.capture(t, scene{start: 500, end: 1500, latency: 8, mute: between(1400, 1500)})
	if r := testenv.Must(CompareSet(t.Context(), b.set, Request{Actual: path})); r.Settle != "--count 900" {
		t.Error(r.Lines())
	}
	if r := testenv.Must(CompareSet(t.Context(), b.set, Request{Actual: path, Count: 900})); r.Verdict != compare.Pass {
		t.Error(r.Lines())
	}
}

func TestInputsThatAreHeldShowAStall(t *testing.T) {
	b := newBoard(t, flowDesigns["down"])
	for from := 1000; from < 1003; from++ { // an output waits in some of these, and not in others
		path := b.capture(t, scene{end: 1500, latency: 8, stall: between(from, 1500), hide: []string{"in_ready"}})
		if r := testenv.Must(CompareSet(t.Context(), b.set, Request{Actual: path})); r.Verdict != compare.Pass {
			t.Errorf("from clock %d: %q", from, r.Lines())
		}
	}
}

func TestOutputsThatCeaseAmongUnknownSignals(t *testing.T) {
	b := newBoard(t, flowDesigns["down"])
	for what, c := range map[string]struct {
		scene
		verdict compare.Verdict
	}{
		"sound":                    {scene{gap: sometimes(1), stall: sometimes(2)}, compare.Pass},
		"inputs that end":          {scene{gap: between(1000, 1500)}, compare.Pass},
		"a FIFO that fills":        {scene{fifo: true, stall: between(1000, 1500)}, compare.Pass},
		"outputs that cease":       {scene{mute: between(1000, 1500)}, compare.Inconclusive},
		"that cease in a stall":    {scene{mute: between(1000, 1500), fifo: true, stall: between(1000, 1500)}, compare.Inconclusive},
		"that cease after a pause": {scene{mute: between(1300, 1500), gap: between(300, 900)}, compare.Inconclusive},
		"that cease on rare inputs": {
			scene{mute: between(1400, 1500), gap: func(clock int) bool { return clock%5 > 0 }}, compare.Inconclusive,
		},
	} {
		c.end, c.latency = 1500, 8
		rows := strings.Split(strings.TrimSpace(string(testenv.Must(os.ReadFile(b.capture(t, c.scene))))), "\n")
		text := "time,remark," + strings.ReplaceAll(rows[0], "in_", "adc_") + "\n"
		for n, row := range rows[1:] {
			text += fmt.Sprintf("%d,fine,%s\n", n, row)
		}
		q := Request{Actual: testenv.Write(t, "own.csv", text)}
		r := testenv.Must(CompareSet(t.Context(), b.set, q))
		said := strings.Join(r.Lines(), "\n")
		if r.Verdict != c.verdict || !strings.Contains(said, "add --in-valid adc_valid") ||
			strings.Contains(said, "not checked: missing outputs") != (c.verdict == compare.Pass) {
			t.Errorf("%s: %s", what, said)
		}
		q.InValid, q.InReady = "adc_valid", "adc_ready"
		if r := testenv.Must(CompareSet(t.Context(), b.set, q)); r.Verdict != c.verdict || r.Unchecked != nil {
			t.Errorf("%s, with the flags: %q", what, r.Lines())
		}
	}
}
