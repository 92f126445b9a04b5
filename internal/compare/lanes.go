package compare

import (
	"fmt"
	"math"
	"slices"
	"strconv"

	"bittrue/golden"
)

// laneLuck is the most chance that mismatches at random would keep to the lanes that are named.
const laneLuck = 1e-4

// FindLanes fills in WrongLanes, for transfers of so many samples. The first actual sample has ahead others before it.
func (d *Diagnosis) FindLanes(lanes int, ahead int64) {
	if lanes <= 1 || d.Mismatches == 0 {
		return
	}
	var wrong []int
	for _, i := range d.wrong {
		if lane := int((d.ByTime.Start + int64(i) + ahead) % int64(lanes)); !slices.Contains(wrong, lane) {
			wrong = append(wrong, lane)
		}
	}
	// Any of the 2^lanes sets could have been the one.
	if math.Exp2(float64(lanes))*math.Pow(float64(len(wrong))/float64(lanes), float64(d.Mismatches)) < laneLuck {
		d.WrongLanes = slices.Sorted(slices.Values(wrong))
	}
}

// changesInLanes counts the changes within each lane, since a tone at a fraction of the rate may leave every wire still.
func changesInLanes(b golden.Batch, lanes int, tolerance uint64) (count int) {
	if lanes <= 1 {
		return changes(b, tolerance)
	}
	for lane := range lanes {
		own := make(golden.Batch, len(b))
		for n := lane; n < b.Len(); n += lanes {
			own.Append(b.Slice(n, n+1))
		}
		count += changes(own, tolerance)
	}
	return count
}

func (d *Diagnosis) laneLines() []string {
	if d.WrongLanes == nil {
		return nil
	}
	word, numbers := "lane", []string{}
	for _, lane := range d.WrongLanes {
		numbers = append(numbers, strconv.Itoa(lane))
	}
	if len(numbers) > 1 {
		word = "lanes"
	}
	return []string{fmt.Sprintf("every mismatch lies in %s %s; lane 0 is the oldest sample, in the low bits", word, and(numbers))}
}
