package sim

import (
	"cmp"
	"context"
	"errors"
	"io"
	"os"

	"bittrue/golden"
	"bittrue/hdl"
	"bittrue/vectors"
)

const (
	// frameSamples bounds how far the outputs on their way lag behind their inputs.
	frameSamples = 512
	sendBytes    = 128 << 10
)

// errNotRead says that the harness has stopped reading. Its log says why.
var errNotRead = errors.New("the simulation has ended")

// Streamed is the Result of Stream, with the samples that were sent.
type Streamed struct {
	*Result
	Inputs, Outputs int64
	LeftOver        int64 // the last of the outputs, which fill no transfer
}

// Stream runs the vectors of spec through a C++ harness in Verilator as they are made, and stores
// none. The checks are those of Run, and it leaves no waves. The job's Set gives only the ports and
// the seed, so it may be a short one.
func Stream(ctx context.Context, job Job, spec vectors.Spec) (*Streamed, error) {
	s, err := begin(ctx, Verilator, job)
	if err != nil {
		return nil, err
	}
	defer s.remove()
	bench, err := s.buildHarness(ctx)
	if err != nil {
		return nil, err
	}
	reader, writer, err := os.Pipe()
	if err != nil {
		return nil, err
	}
	widen(writer)
	out, sent := &sender{bench: bench, to: writer}, make(chan error, 1)
	go func() {
		defer writer.Close()
		sent <- out.send(ctx, spec)
	}()
	log, exit := s.run(ctx, reader)
	reader.Close()
	if err := <-sent; errors.Is(err, errNotRead) {
		exit = cmp.Or(exit, err)
	} else if err != nil {
		return nil, err
	}
	log.expected = map[string]int64{bench.Outputs[0].Name: out.carried}
	result, err := s.judge(ctx, log, exit)
	return &Streamed{result, out.inputs, out.outputs, out.outputs - out.carried}, err
}

func (s *simulation) buildHarness(ctx context.Context) (hdl.Bench, error) {
	own, err := s.job.Set.Bench()
	if err != nil {
		return own, err
	}
	bench, err := s.addAdapter(cmp.Or(s.job.Fit, new(own.OwnFit())))
	if err != nil {
		return bench, err
	}
	files, err := bench.Harness()
	if err = cmp.Or(err, s.add(files...), s.addCore(s.job)); err != nil {
		return bench, err
	}
	flags := append(s.assertionFlags(), "--exe", "--no-timing", "-O3", "-CFLAGS", "-std=gnu++17")
	if err := s.verilator(ctx, hdl.Adapter, flags...); err != nil {
		return bench, err
	}
	s.result.Cached, err = compile(ctx, s.dir, s.job.cache(), "OPT_FAST=-O2", "OPT_GLOBAL=-O1")
	return bench, err
}

// A sender plays the model, and writes what goes in and what must come out.
type sender struct {
	bench           hdl.Bench
	to              io.Writer
	pending         []byte
	inputs, outputs int64
	carried         int64        // the outputs that fill transfers
	waiting         golden.Batch // the inputs that do not yet
}

func (s *sender) send(ctx context.Context, spec vectors.Spec) error {
	emit := func(_ int, out golden.Batch) error {
		s.outputs += int64(out.Len())
		if spec.Carried != nil {
			return nil
		}
		return s.expect(0, out)
	}
	err := spec.Play(ctx, func(stream int, in golden.Batch) (err error) {
		if stream != 0 { // the samples are the first stream, and Play gives only tables beside them
			return cmp.Or(s.frame(hdl.TableFrame, in), spec.Model.Process(stream, in, emit))
		}
		for at := 0; at < in.Len() && err == nil; at += frameSamples {
			part := in.Slice(at, min(at+frameSamples, in.Len()))
			s.inputs += int64(part.Len())
			err = cmp.Or(s.offer(part, spec.Carried), spec.Model.Process(stream, part, emit))
		}
		return err
	})
	if err != nil {
		return err
	}
	return s.frame(hdl.EndFrame, nil)
}

func (s *sender) expect(stream int, out golden.Batch) error {
	if stream > 0 { // the harness checks no tap
		return nil
	}
	s.carried += int64(out.Len())
	return s.frame(hdl.OutputFrame, out)
}

// offer sends inputs. With lanes it sends whole transfers, and then the outputs that the carried model gives for them.
func (s *sender) offer(in golden.Batch, carried golden.Model) error {
	if carried == nil {
		return s.frame(hdl.InputFrame, in)
	}
	if s.waiting == nil {
		s.waiting = make(golden.Batch, len(in))
	}
	s.waiting.Append(in)
	count := s.waiting.Len()
	whole := s.waiting.Slice(0, count-count%s.bench.Inputs[0].PerTransfer())
	s.waiting = s.waiting.Slice(whole.Len(), count)
	return cmp.Or(s.frame(hdl.InputFrame, whole), carried.Process(0, whole, s.expect))
}

func (s *sender) frame(kind hdl.Frame, samples golden.Batch) error {
	if s.pending = s.bench.AppendFrame(s.pending, kind, samples); len(s.pending) < sendBytes && kind != hdl.EndFrame {
		return nil
	}
	_, err := s.to.Write(s.pending)
	s.pending = s.pending[:0]
	if err != nil {
		return errNotRead
	}
	return nil
}
