package papers

import (
	"math"
	"strings"
	"testing"

	"bittrue/internal/testenv"
)

func only(rows ...Row) []paper {
	return []paper{{"test", "A paper", func() ([]Row, error) { return rows, nil }}}
}

func TestOnlyCheckedRowsDecideTheVerdict(t *testing.T) {
	near := Row{Name: "near", Published: 1, Computed: 1.009, Tolerance: 0.01}
	far := Row{Name: "far", Published: 1, Computed: 0.989, Tolerance: 0.01}
	shown := Row{Name: "shown", Published: 9, Computed: 4, Unchecked: true}
	for _, c := range []struct {
		rows          []Row
		verdict, text string
	}{
		{[]Row{near, shown}, "pass", "not checked"},
		{[]Row{near, far}, "fail", "MISS"},
		{[]Row{shown}, "fail", "FAIL"},
	} {
		if r := testenv.Must(compute(only(c.rows...))); r.Verdict != c.verdict || !strings.Contains(r.Text(), c.text) {
			t.Errorf("want %s and %q, got %s:\n%s", c.verdict, c.text, r.Verdict, r.Text())
		}
	}
	if _, err := compute(only(Row{Name: "lost", Computed: math.NaN()})); err == nil {
		t.Error("a figure that is no number was accepted")
	}
}
