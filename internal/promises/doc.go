// Package promises holds no code. Its tests replay design files and vector sets that released versions
// wrote, which every later version must read and reproduce bit for bit.
//
// Each folder of testdata has a design.toml, and the set that bittrue vectors made of it. Add a folder
// and its line in fingerprints; never change one. If a test here fails, mend the program.
package promises
