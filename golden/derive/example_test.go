package derive_test

import (
	"fmt"
	"log"
	"math/big"

	"bittrue/golden/derive"
)

// From rates in Hz and a named shape to the integers of a golden.ResamplerConfig.
func Example() {
	in, out, err := derive.Ratio(big.NewRat(44100, 1), big.NewRat(48000, 1))
	if err != nil {
		log.Fatal(err)
	}
	table, err := derive.Parabolic(big.NewRat(1, 2)).Quantize(4)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(in, out, table)
	// Output: 147 160 [[0 16 0 0] [-8 -8 24 -8] [8 -8 -8 8]]
}
