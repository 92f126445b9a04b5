package synth_test

import (
	"context"
	"fmt"
	"log"

	"bittrue/hdl"
	"bittrue/sim/synth"
)

// The area of an 8-bit register. With no seeds, nothing is placed and no clock rate is known.
func Example() {
	core := hdl.File{Text: []byte(`module core (input wire clk, input wire rst, input wire [7:0] x, output reg [7:0] y);
  always @(posedge clk) y <= x;
endmodule`)}
	cost, err := synth.Measure(context.Background(), synth.HX8K, "core", []hdl.File{core}, 0)
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(cost.FFs, "flip-flops and", cost.LUTs, "LUTs")
	// Output: 8 flip-flops and 0 LUTs
}
