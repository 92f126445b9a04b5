package vectors

import (
	"bytes"
	"crypto/sha256"
	"encoding/hex"
	"io"
	"os"

	"bittrue/internal/safefile"
)

// intact reports whether a file has the given SHA-256, as it is or without the CRs that Git adds on Windows.
func intact(path, want string) (bool, error) {
	if sum, err := safefile.Hash(path); err != nil || sum == want {
		return err == nil, err
	}
	file, err := os.Open(path)
	if err != nil {
		return false, err
	}
	defer file.Close()
	sum := sha256.New()
	_, err = io.Copy(withoutCR{sum}, file)
	return err == nil && hex.EncodeToString(sum.Sum(nil)) == want, err
}

type withoutCR struct{ to io.Writer }

func (w withoutCR) Write(text []byte) (int, error) {
	_, err := w.to.Write(bytes.ReplaceAll(text, []byte("\r"), nil))
	return len(text), err
}
