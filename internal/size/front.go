package size

import (
	"slices"

	"bittrue/internal/size/goal"
)

const (
	rowsEachSide = 4
	clearStep    = 0.9 // a dearer row has at most this much of the strain of the one before
)

// front gives the designs near a centre that nothing measured beats in both cost and quality.
func (s *search) front(centre *trial) []*trial {
	for s.err == nil {
		rows := s.frontSoFar(centre)
		i := slices.IndexFunc(rows, func(t *trial) bool { return t.searched() != goal.Full })
		if i < 0 {
			return rows
		}
		s.advance(rows[i], goal.Full)
	}
	return nil
}

func (s *search) frontSoFar(centre *trial) []*trial {
	trials := s.byCost(func(t *trial) bool { return !s.rejected(t) })
	best := func(cost int, among func(*trial) bool) (found *trial) {
		for _, t := range trials {
			if t.cost.Total == cost && among(t) && (found == nil || s.strain(t) < s.strain(found)) {
				found = t
			}
		}
		return found
	}
	var unbeaten []*trial
	least := goal.Hopeless
	for _, t := range trials {
		if s.strain(t) < least {
			t = best(t.cost.Total, anywhere)
			unbeaten, least = append(unbeaten, t), s.strain(t)
		}
	}
	rows := []*trial{centre}
	for _, t := range slices.Backward(unbeaten) {
		if len(rows) <= rowsEachSide && t.cost.Total < centre.cost.Total && clearStep*s.strain(t) > s.strain(rows[0]) {
			rows = slices.Insert(rows, 0, t)
		}
	}
	most := len(rows) + rowsEachSide
	for _, t := range unbeaten {
		if len(rows) < most && t.cost.Total > centre.cost.Total && s.strain(t) < clearStep*s.strain(rows[len(rows)-1]) {
			rows = append(rows, t)
		}
	}
	return rows
}
