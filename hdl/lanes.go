package hdl

import (
	"cmp"
	"fmt"
	"slices"
)

// InLanes gives the stream with so many samples to a transfer. The files hold all its Count samples, of which the
// last leftOver are not carried. Each lane of a port becomes a port of its own, and Count then counts transfers.
func (s Stream) InLanes(lanes int, leftOver int64) Stream {
	s.Lanes, s.Samples, s.Count = lanes, s.Count, (s.Count-leftOver)/int64(lanes)
	ports := s.Ports
	s.Ports = slices.Repeat(ports, lanes)
	for i := range s.Ports {
		p := &s.Ports[i]
		p.file, p.Lane = p.Name, i/len(ports)
		if lanes > 1 {
			p.Name = fmt.Sprint(p.Name, "_lane", p.Lane)
		}
	}
	return s
}

// PerTransfer gives the samples in a transfer.
func (s Stream) PerTransfer() int { return max(s.Lanes, 1) }

// Stored gives the samples in each of the stream's files.
func (s Stream) Stored() int64 { return cmp.Or(s.Samples, s.Count) }

// Carried gives those of them that pass in its transfers.
func (s Stream) Carried() int64 { return s.Count * int64(s.PerTransfer()) }

// Stem gives the name of the port's file, without .hex.
func (p Port) Stem() string { return cmp.Or(p.file, p.Name) }
