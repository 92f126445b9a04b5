package main

import (
	"bytes"
	"cmp"
	"fmt"
	"io/fs"
	"os"
	"os/exec"
	"path"
	"path/filepath"
	"strings"
)

const mainPackage = "./cmd/bittrue"

// copied says where files and folders of the module go in an archive.
var copied = map[string]string{
	"LICENSE": "LICENSE", "README.md": "README.md", "docs": "docs", "examples": "examples",
	"cmd/bittrue/completion_scripts": "completion",
}

// files holds the content of each path in an archive.
type files map[string][]byte

// add copies a file or a whole folder, without hidden files.
func (f files) add(from, to string) error {
	return filepath.WalkDir(from, func(source string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() || strings.HasPrefix(entry.Name(), ".") {
			return err
		}
		f[path.Join(to, filepath.ToSlash(strings.TrimPrefix(source, from)))], err = os.ReadFile(source)
		return err
	})
}

func contents(root string, p platform) (files, error) {
	program, err := compile(root, p)
	if err != nil {
		return nil, err
	}
	f := files{p.program(): program}
	for from, to := range copied {
		if err := f.add(filepath.Join(root, from), to); err != nil {
			return nil, err
		}
	}
	return f, f.addLicences(root, p)
}

func (p platform) program() string {
	if p.os == "windows" {
		return "bittrue.exe"
	}
	return "bittrue"
}

func compile(root string, p platform) ([]byte, error) {
	dir, err := os.MkdirTemp("", "bittrue-dist-")
	if err != nil {
		return nil, err
	}
	defer os.RemoveAll(dir)
	program := filepath.Join(dir, p.program())
	if _, err := p.goTool(root, "build", "-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", program, mainPackage); err != nil {
		return nil, err
	}
	return os.ReadFile(program)
}

// goTool runs the go command for the platform's oldest CPUs, and gives its output.
func (p platform) goTool(dir string, args ...string) (string, error) {
	var said bytes.Buffer
	command := exec.Command("go", args...)
	command.Dir, command.Stderr = dir, &said
	command.Env = append(os.Environ(), "GOOS="+p.os, "GOARCH="+p.arch, "GOAMD64=v1", "GOARM64=v8.0", "CGO_ENABLED=0")
	out, err := command.Output()
	if err != nil {
		return "", fmt.Errorf("go %s for %s/%s: %w\n%s", args[0], p.os, p.arch, err, cmp.Or(said.String(), string(out)))
	}
	return strings.TrimSpace(string(out)), nil
}
