package prove

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"bittrue/internal/blocks"
	"bittrue/internal/scratch"
	"bittrue/internal/usertext"
	"bittrue/internal/yosys"
	"bittrue/sim"
)

// An engine is one of ABC's ways to a proof over runs of any length.
type engine struct {
	method  string
	scripts []string
}

var (
	// In newer releases pdr gives no answer if scorr has left it nothing to do. With its usual limit
	// of conflicts, scorr gives up on a wide sum that the core makes a clock before the monitor does.
	induction = engine{"an invariant, by ABC", []string{"scleanup; scorr -C 100000; pdr", "scleanup; scorr -C 100000; dprove"}}
	// Induction finds no invariant that ties a count to the valid bits of a pipeline.
	reachability = engine{"every reachable state, by ABC", []string{"scleanup; scorr; dc2; reach -o -F 100000000 -B 10000000"}}
)

// A job is the proof of one block.
type job struct {
	*subject
	bench   workbench
	timeout time.Duration // the time allowed for each claim
	report  *Report

	core       *netlist
	pins       string
	probes     probes
	steps      *stepModel // nil unless the number of outputs depends on the data
	flow       *flow
	stagingErr error // why the data path does not sort into stages, if it does not
	arithmetic func(*cell) bool
	abstract   *gates // the monitor, with the core's arithmetic cut out
}

// Block tries to prove each of b's claims, within the timeout for each. A claim that is false, or that
// takes too long, is recorded in the report and is not an error.
func Block(ctx context.Context, b *blocks.Block, timeout time.Duration) (*Report, error) {
	if err := b.RefuseLanes("the proof", "verify the lanes without --prove, or prove one lane with --set samples_per_clock=1"); err != nil {
		return nil, err
	}
	if b.Stages() != nil {
		return eachStage(ctx, b, timeout)
	}
	if b.AXI4() != nil {
		return withoutAXI4(ctx, b, timeout)
	}
	temp, err := scratch.Dir()
	if err != nil {
		return nil, err
	}
	defer temp.Remove()
	j, err := newJob(b, temp.Path, timeout)
	if err != nil {
		return nil, err
	}
	for _, t := range j.tasks() {
		if err := j.attempt(ctx, t); err != nil {
			return nil, err
		}
	}
	if j.abstract != nil {
		err = j.cover(ctx)
	}
	j.report.setVerdict()
	return j.report, err
}

const assumption = "rst is high in the first clock, and a reset drops the samples inside or offered. " +
	"Nothing else: registers start at any value"

func newJob(b *blocks.Block, dir string, timeout time.Duration) (*job, error) {
	s, err := newSubject(b)
	report := &Report{Module: b.Module.Name, Assumed: []string{assumption}}
	if err == nil && s.Spacing > 0 {
		report.Assumed = append(report.Assumed, fmt.Sprintf("inputs lie %d or more clocks apart", s.Spacing))
	}
	return &job{subject: s, bench: workbench{yosys.Workdir(dir)}, timeout: timeout, report: report}, err
}

// A task is a claim, with the means to prove it.
type task struct {
	name, statement string
	prove           prover
}

// A prover gives nil and no error only for a proof. Otherwise it gives a counterexample, or an error that says why it has neither.
type prover func(context.Context, *Claim) (*Counterexample, error)

var errTakesTurns = errors.New("the proof cannot follow stages whose products take turns; it can with clocks_per_sample = 1")

var countFaults = []string{"bad_extra", "bad_lost", "bad_ready"}

// tasks lists the claims that suit the block, and notes in the report what they leave out.
func (j *job) tasks() []task {
	tasks := []task{j.count()}
	claim := func(name, statement string, prove prover) { tasks = append(tasks, task{name, statement, prove}) }
	leaveOut := func(what string) { j.report.Outside = append(j.report.Outside, what) }
	if j.Out.Ready != "" {
		claim("hold", "a stalled output stays valid, with the same bits, until it is taken", j.never(induction, "bad_hold"))
	}
	hasRAM := j.module.MemoryBits > 0
	switch {
	case j.FeedsBack:
		leaveOut("that gaps and stalls change no output, since results come back to an earlier stage; verify checks that on vectors")
	case j.takesTurns:
		leaveOut("that gaps and stalls change no output, since the products take turns; with clocks_per_sample = 1 the proof covers more")
	case hasRAM || j.Load != nil:
		claim("stages", "each register and RAM port moves just when its sample does, and no stage loses or repeats one", j.stages)
	default:
		claim("stalls", "the outputs depend only on the samples taken since reset, never on gaps or stalls", j.stalls)
	}
	if j.definer == nil {
		leaveOut("the values of the outputs; verify without --prove checks them on vectors")
	}
	if hasRAM {
		leaveOut("that a word of RAM is read after it is written, and before it is written again")
	}
	if j.Load != nil {
		claim("load", "the load stream stores on each transfer and at no other time, and closes after each table of "+
			usertext.Count(j.Load.Group, "word")+" and only then", j.load)
		leaveOut("the output from which a loaded table takes effect, and so when the load stream opens again")
	}
	if j.definer != nil {
		claim("value", "every output equals the "+j.kind+"'s definition, for all inputs, at full width", j.value)
	}
	return tasks
}

func (j *job) attempt(ctx context.Context, t task) error {
	limited, cancel := context.WithTimeout(ctx, j.timeout)
	defer cancel()
	start, claim := time.Now(), Claim{Name: t.name, Statement: t.statement, Status: NotProved}
	err := j.prepare(limited)
	if err == nil {
		claim.Counterexample, err = t.prove(limited, &claim)
	}
	switch {
	case ctx.Err() != nil:
		return ctx.Err()
	case isToolError(err):
		return err
	case errors.Is(err, context.DeadlineExceeded):
		claim.Method, claim.Reason = "", fmt.Sprintf("no answer in %v; a longer --timeout may give one", j.timeout)
	case err != nil:
		claim.Method, claim.Reason = "", err.Error()
	case claim.Counterexample != nil:
		claim.Method, claim.Status = "", Refuted
	default:
		claim.Status = Proved
	}
	claim.Seconds = time.Since(start).Round(time.Millisecond).Seconds()
	j.report.Claims = append(j.report.Claims, claim)
	return nil
}

func isToolError(err error) bool {
	_, is := errors.AsType[*sim.ToolError](err)
	return is
}

// prepare reads the Verilog and builds the monitor, once for all claims.
func (j *job) prepare(ctx context.Context) (err error) {
	if j.abstract != nil {
		return nil
	}
	if j.core, err = j.bench.read(ctx, j.module.Name, j.module.Verilog); err != nil {
		return err
	}
	if j.pins, err = j.connect(j.core); err != nil {
		return err
	}
	if !j.Pipeline && j.Step == nil && !j.takesTurns {
		if j.steps, err = newStepModel(j.subject, j.core, &j.probes); err != nil {
			return err
		}
	}
	j.flow = &flow{stages: newStages(j.core, j.subject), subject: j.subject, probes: &j.probes, steps: j.steps}
	j.stagingErr = errTakesTurns
	if !j.takesTurns {
		j.stagingErr = j.flow.sort()
	}
	control := slices.Concat(j.probes, j.core.Ports[j.Out.Valid].Bits)
	for _, in := range j.In {
		control = append(control, j.core.Ports[in.Ready].Bits...)
	}
	j.arithmetic = j.core.arithmetic(control)
	j.abstract, err = j.watch(ctx, j.arithmetic, monitor{})
	return err
}

// watch builds the monitor around the core.
func (j *job) watch(ctx context.Context, cut func(*cell) bool, m monitor) (*gates, error) {
	m.subject, m.Pins, m.Steps = j.subject, j.pins, j.steps
	probes := j.probes
	if m.Definition != "" {
		probes, m.Rare = j.core.comparisons()
	} else {
		m.Rules = j.flow.rules
	}
	core := j.core.opened(probes, cut)
	m.Cut, m.Probes = len(core.Ports["bittrue_cut"].Bits), len(probes)
	text, err := m.verilog()
	if err != nil {
		return nil, err
	}
	return j.bench.gates(ctx, core, text)
}

// never proves that none of the monitor's outputs can rise.
func (j *job) never(e engine, names ...string) prover {
	return func(ctx context.Context, claim *Claim) (*Counterexample, error) {
		claim.Method = e.method
		return j.refute(ctx, j.abstract, e, names...)
	}
}

// refute gives nil and no error if none of the outputs can rise. A counterexample is always of the whole core.
func (j *job) refute(ctx context.Context, abstract *gates, e engine, names ...string) (*Counterexample, error) {
	t, err := j.bench.decide(ctx, abstract, names, e.scripts...)
	if t == nil {
		return nil, err
	}
	whole, err := j.watch(ctx, nil, monitor{})
	if err != nil {
		return nil, err
	}
	if t, err = j.bench.decide(ctx, whole, names, e.scripts...); t == nil {
		return nil, err
	}
	return j.counterexample(whole, t, names), nil
}

// restsOn gives an error unless the named claim has been proved.
func (j *job) restsOn(name string) error {
	if !slices.ContainsFunc(j.report.Claims, func(c Claim) bool { return c.Name == name && c.Status == Proved }) {
		return fmt.Errorf("it rests on the claim %q, which is not proved", name)
	}
	return nil
}

// flows proves the rules by which samples move through the stages.
func (j *job) flows(ctx context.Context) error {
	if j.stagingErr != nil {
		return j.stagingErr
	}
	t, err := j.bench.decide(ctx, j.abstract, []string{"bad_enable"}, induction.scripts...)
	if t == nil {
		return err
	}
	var last signals
	for _, last = range j.abstract.run(t) {
	}
	for i, r := range j.flow.rules {
		if wordOf(last, j.abstract.Outputs[fmt.Sprint("broken", i)]) == 1 {
			return errors.New(r.reason)
		}
	}
	return errUndecided
}

func (j *job) stages(ctx context.Context, claim *Claim) (*Counterexample, error) {
	claim.Method = "the stages of the netlist, and an invariant on their enables, by ABC"
	return nil, j.flows(ctx)
}

func (j *job) stalls(ctx context.Context, claim *Claim) (*Counterexample, error) {
	if err := j.restsOn("count"); err != nil && (j.Pipeline || j.Loop != nil) {
		return nil, err
	}
	if len(j.flow.rams) > 0 {
		return nil, errors.New("the data passes through a RAM")
	}
	return j.stages(ctx, claim)
}

func (j *job) load(ctx context.Context, claim *Claim) (*Counterexample, error) {
	// The counters of the stages have no bearing on this claim, and they defeat the search for an invariant.
	coarse, err := j.watch(ctx, func(c *cell) bool {
		return j.arithmetic(c) || j.flow.stage[c] != atLoad && slices.Contains([]string{"$add", "$sub", "$lt", "$gt", "$mem_v2"}, c.Type)
	}, monitor{})
	if err != nil {
		return nil, err
	}
	claim.Method = induction.method
	if c, err := j.refute(ctx, coarse, induction, "bad_load"); c != nil || err != nil {
		return c, err
	}
	return nil, j.restsOn("stages")
}

func (j *job) value(ctx context.Context, claim *Claim) (*Counterexample, error) {
	if err := j.restsOn("count"); err != nil {
		return nil, err
	}
	if defined := len(j.define().outputs); defined != len(j.Out.Fields) {
		return nil, fmt.Errorf("the block defines %d of its %d outputs", defined, len(j.Out.Fields))
	}
	if err := j.restsOn("stalls"); err != nil {
		return j.search(ctx, err)
	}
	l := newLemmas(ctx, j.bench)
	reason := proveEqual(j.flow.stages, j.subject, l)
	if reason == nil || l.err != nil {
		claim.Method = fmt.Sprintf("sums and products by algebra, and %s by ABC", usertext.Count(l.proved, "rounding"))
		return nil, reason
	}
	if j.hints.SplitBy != "" {
		reason = fmt.Errorf("%w. It may be that %s cuts a sum or a product into pieces that the proof cannot join", reason, j.hints.SplitBy)
	}
	return j.search(ctx, reason)
}
