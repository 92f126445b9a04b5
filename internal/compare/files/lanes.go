package files

import "bittrue/internal/blocks"

// inLanesOf gives the request with the lanes at two places of a design. The user's count speaks of the design's own ports,
// and leaves a tap with the lanes of its stage.
func (q Request) inLanesOf(b *blocks.Block, from, to place) Request {
	given, designed := q.Pick.Lanes, b.Lanes()
	at := func(stream string, isTap bool) int {
		if given == 1 || given > 1 && !isTap {
			return given
		}
		return designed[stream]
	}
	q.inLanes, q.outLanes = at(b.Streams.In[0].Name, false), at(b.Streams.Out[to.stream].Name, to.stream > 0)
	if from.stages > 0 {
		q.inLanes = at(b.Streams.Out[from.stream].Name, true)
	}
	q.lanesStated = given != 0
	return q
}

// settleLanes decides how the rows of ACTUAL are cut. Unless the user says so, only a capture is taken to show whole transfers.
func (q *Request) settleLanes(actual *file) {
	if !q.lanesStated && !actual.IsCapture() && max(q.inLanes, q.outLanes) > 1 {
		actual.note("each row is read as one sample; if it holds a whole transfer, add --lanes %d", max(q.inLanes, q.outLanes))
		q.inLanes, q.outLanes = 1, 1
	}
	q.Pick.Lanes = q.outLanes
}
