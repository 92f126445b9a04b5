// Command dist builds the archives of a release, and their checksums. Run it in the module's root,
// as make dist does. The same sources and Go release give the same bytes.
package main

import (
	"crypto/sha256"
	"fmt"
	"os"
	"path/filepath"

	"bittrue/internal/blocks"
)

const checksumsName = "SHA256SUMS"

type platform struct{ os, arch string }

var platforms = []platform{
	{"linux", "amd64"}, {"linux", "arm64"},
	{"darwin", "amd64"}, {"darwin", "arm64"},
	{"windows", "amd64"}, {"windows", "arm64"},
}

// folder is the one that the platform's archive unpacks into.
func (p platform) folder() string {
	return fmt.Sprintf("bittrue-%s-%s-%s", blocks.Version, p.os, p.arch)
}

func main() {
	if len(os.Args) != 2 {
		fmt.Fprintln(os.Stderr, "usage: go run ./internal/dist DIR")
		os.Exit(2)
	}
	if err := release(".", os.Args[1], platforms); err != nil {
		fmt.Fprintln(os.Stderr, "dist:", err)
		os.Exit(1)
	}
}

// release builds the module in root, and writes the archives into dir.
func release(root, dir string, platforms []platform) error {
	if err := os.MkdirAll(dir, 0o777); err != nil {
		return err
	}
	var sums []byte
	for _, p := range platforms {
		files, err := contents(root, p)
		if err != nil {
			return err
		}
		name, archive, err := pack(p, files)
		if err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name), archive, 0o666); err != nil {
			return err
		}
		fmt.Printf("wrote %s, %.1f MB\n", filepath.Join(dir, name), float64(len(archive))/1e6)
		sums = fmt.Appendf(sums, "%x  %s\n", sha256.Sum256(archive), name)
	}
	return os.WriteFile(filepath.Join(dir, checksumsName), sums, 0o666)
}
