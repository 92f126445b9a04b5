// This program writes the assembly of package simd, for the declarations in avx2_amd64.go.
// It is a module of its own, so that avo is no dependency of the product.
package main

import (
	"crypto/sha256"
	"flag"
	"fmt"
	"io/fs"
	"log"
	"os"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/gotypes"
	. "github.com/mmcloughlin/avo/operand"
	. "github.com/mmcloughlin/avo/reg"
)

const (
	assembly = "avx2_amd64.s"

	lanes       = 4
	wordBytes   = 8
	vectorBytes = lanes * wordBytes
)

func main() {
	// The declarations are read from within the product's module, as an amd64 build sees them.
	if err := os.Chdir(".."); err != nil {
		log.Fatal(err)
	}
	os.Setenv("GOARCH", "amd64")
	Package(".")

	merge()
	quantize()
	mulAdd()
	parabolic()
	space()
	gather()
	dots()
	sum("sumOnes", 8, ones)
	sum("sumNarrow", 8, narrow)
	sum("sumWide", 4, wide)
	Generate()
	if flag.Lookup("out").Value.String() != assembly {
		return
	}
	if err := writeSums(); err != nil {
		log.Fatal(err)
	}
}

// writeSums records the assembly and all that it was made from, so that a test can see a stale one without building avo.
func writeSums() error {
	paths, err := fs.Glob(os.DirFS("."), "gen/*.go")
	if err != nil {
		return err
	}
	var sums []byte
	for _, path := range append(paths, "gen/go.mod", "avx2_amd64.go", assembly, "simd.go", "sum.go") {
		content, err := os.ReadFile(path)
		if err != nil {
			return err
		}
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(content), path)
	}
	return os.WriteFile("avx2_amd64.sha256", sums, 0o666)
}

func load(c gotypes.Component) Register { return Load(c, GP64()) }

// words gives the operand for the word of a slice at index.
func words(slice string, index Register) Mem {
	return Mem{Base: load(Param(slice).Base()), Index: index, Scale: wordBytes}
}

func zeroIndex() Register {
	index := GP64()
	XORQ(index, index)
	return index
}

func zero() VecVirtual {
	v := YMM()
	VPXOR(v, v, v)
	return v
}

// broadcast gives a vector with the word in each lane.
func broadcast(word Register) VecVirtual {
	v := YMM()
	VMOVQ(word, v.AsX())
	VPBROADCASTQ(v.AsX(), v)
	return v
}

func field(of gotypes.Component, name string) VecVirtual { return broadcast(load(of.Field(name))) }

// blocks runs body while a block of so many vectors lies between index and end, and moves index on.
func blocks(name string, index, end Register, vectors int, body func()) {
	last := GP64()
	LEAQ(Mem{Base: end, Disp: -vectors * lanes}, last)
	CMPQ(index, last)
	JG(LabelRef(name + "_done"))
	Label(name)
	body()
	ADDQ(Imm(uint64(vectors*lanes)), index)
	CMPQ(index, last)
	JLE(LabelRef(name))
	Label(name + "_done")
}

// either writes the code twice, for a flag that is zero and one that is not, so that no loop has to test it.
func either(name string, flag Register, code func(name string, set bool)) {
	TESTQ(flag, flag)
	JNZ(LabelRef(name + "_set"))
	code(name+"0", false)
	JMP(LabelRef(name + "_end"))
	Label(name + "_set")
	code(name+"1", true)
	Label(name + "_end")
}

// reduce joins the lanes of v by an operation, and gives the result.
func reduce(v VecVirtual, operation func(a, b, result Op)) Register {
	other, result := XMM(), GP64()
	VEXTRACTI128(Imm(1), v, other)
	operation(other, v.AsX(), v.AsX())
	VPSHUFD(Imm(0x4e), v.AsX(), other)
	operation(other, v.AsX(), v.AsX())
	VMOVQ(v.AsX(), result)
	return result
}

func add(a, b, sum Op) { VPADDQ(a, b, sum) }

func leave() {
	VZEROUPPER()
	RET()
}
