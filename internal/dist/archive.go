package main

import (
	"archive/tar"
	"archive/zip"
	"bytes"
	"cmp"
	"compress/gzip"
	"io"
	"io/fs"
	"maps"
	"path"
	"slices"
	"time"
)

// stamp is the time of every file. A zip file cannot hold one before 1980.
var stamp = time.Date(2000, 1, 1, 0, 0, 0, 0, time.UTC)

// pack gives the name and bytes of a platform's archive.
func pack(p platform, files files) (name string, content []byte, err error) {
	write, ending := writeTarGz, ".tar.gz"
	if p.os == "windows" {
		write, ending = writeZip, ".zip"
	}
	var entries []entry
	for _, name := range slices.Sorted(maps.Keys(files)) {
		e := entry{path.Join(p.folder(), name), 0o644, files[name]}
		if name == p.program() {
			e.mode = 0o755
		}
		entries = append(entries, e)
	}
	var archive bytes.Buffer
	err = write(&archive, entries)
	return p.folder() + ending, archive.Bytes(), err
}

type entry struct {
	name    string
	mode    fs.FileMode
	content []byte
}

func writeTarGz(to io.Writer, entries []entry) error {
	compressed := gzip.NewWriter(to)
	w := tar.NewWriter(compressed)
	for _, e := range entries {
		if err := w.WriteHeader(&tar.Header{Name: e.name, Mode: int64(e.mode), Size: int64(len(e.content)), ModTime: stamp}); err != nil {
			return err
		}
		if _, err := w.Write(e.content); err != nil {
			return err
		}
	}
	return cmp.Or(w.Close(), compressed.Close())
}

func writeZip(to io.Writer, entries []entry) error {
	w := zip.NewWriter(to)
	for _, e := range entries {
		header := &zip.FileHeader{Name: e.name, Method: zip.Deflate, Modified: stamp}
		header.SetMode(e.mode)
		file, err := w.CreateHeader(header)
		if err != nil {
			return err
		}
		if _, err := file.Write(e.content); err != nil {
			return err
		}
	}
	return w.Close()
}
