package blocks

import (
	"math"
	"testing"

	"bittrue/internal/beampattern"
)

func TestABeamMustKeepItsDirection(t *testing.T) {
	wanted := []beampattern.Lobes{{Angle: 359.5, Gain: 1, Width: 20}}
	for _, c := range []struct {
		angle float64
		holds bool
	}{{358, true}, {1, true}, {2, false}, {math.NaN(), false}} {
		guards := beamGuards(wanted, []beampattern.Lobes{{Angle: c.angle, Gain: 1, Width: 20}})
		if holds := guards[0].Strain <= 1 && guards[1].Strain <= 1; holds != c.holds {
			t.Errorf("at %g°, the guards are %+v", c.angle, guards)
		}
	}
}
