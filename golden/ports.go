package golden

import (
	"fmt"
	"slices"
	"strconv"

	"bittrue/golden/internal/simd"
)

// channelPorts repeats ports for each channel. With several channels the names take a number.
func channelPorts(channels int, ports ...Port) []Port {
	var all []Port
	for channel := range channels {
		for _, port := range ports {
			if channels > 1 {
				port.Name += strconv.Itoa(channel)
			}
			all = append(all, port)
		}
	}
	return all
}

func oneInOneOut(in, out []Port) Streams {
	return Streams{In: []Stream{{Name: "in", Ports: in}}, Out: []Stream{{Name: "out", Ports: out}}}
}

func (s Streams) checkInput(stream int, in Batch) error {
	if stream < 0 || stream >= len(s.In) {
		return fmt.Errorf("there is no input stream %d; the block has %d", stream, len(s.In))
	}
	ports := s.In[stream].Ports
	if len(in) != len(ports) {
		return fmt.Errorf("the batch has %d ports, but stream %q has %d", len(in), s.In[stream].Name, len(ports))
	}
	for p, port := range ports {
		if len(in[p]) != in.Len() {
			return fmt.Errorf("port %s has %d samples, but %s has %d", port.Name, len(in[p]), ports[0].Name, in.Len())
		}
		if err := port.check(in[p]); err != nil {
			return err
		}
	}
	return nil
}

// check refuses codes outside the port's format, on which the models' proven ranges rest.
func (p Port) check(codes []int64) error {
	lo, hi := p.Format.Limits()
	if mergedBits(codes, -lo)>>p.Format.Width == 0 {
		return nil
	}
	i := slices.IndexFunc(codes, func(code int64) bool { return code < lo || code > hi })
	return fmt.Errorf("%s[%d] = %d does not fit %v, which holds %d to %d", p.Name, i, codes[i], p.Format, lo, hi)
}

// mergedBits ORs code + offset over all codes. It is unrolled because it runs beside the fastest models.
func mergedBits(codes []int64, offset int64) int64 {
	done, bits := simd.Merge(codes, offset)
	codes = codes[done:]
	whole := len(codes) &^ 7
	for i := 0; i < whole; i += 8 {
		c := (*[8]int64)(codes[i : i+8])
		if offset == 0 {
			bits |= c[0] | c[1] | c[2] | c[3] | c[4] | c[5] | c[6] | c[7]
			continue
		}
		bits |= (c[0] + offset) | (c[1] + offset) | (c[2] + offset) | (c[3] + offset) |
			(c[4] + offset) | (c[5] + offset) | (c[6] + offset) | (c[7] + offset)
	}
	for _, code := range codes[whole:] {
		bits |= code + offset
	}
	return bits
}
