package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"bittrue/internal/blocks"
	"bittrue/internal/design"
	"bittrue/internal/testenv"
)

var (
	link      = regexp.MustCompile(`(?:\]\(|(?:src|href)=")([^)"\s]+)`)
	heading   = regexp.MustCompile(`(?m)^#+ +(.*)$`)
	notInSlug = regexp.MustCompile(`[^\pL\pN_ -]`)
	makeLine  = regexp.MustCompile(`^(?:\w+=\S+ )*make ([a-z][a-z-]*)`)
	flagName  = regexp.MustCompile(`^\[?--?([a-z][a-z0-9-]*)`)
)

// anchors gives the names that GitHub makes of the headings.
func (p page) anchors() (anchors []string) {
	for _, m := range heading.FindAllStringSubmatch(p.prose, -1) {
		anchors = append(anchors, strings.ReplaceAll(notInSlug.ReplaceAllString(strings.ToLower(m[1]), ""), " ", "-"))
	}
	return anchors
}

func brokenLinks(p page) (faults []string) {
	for _, m := range link.FindAllStringSubmatch(codeSpan.ReplaceAllString(p.prose, "code"), -1) {
		if strings.Contains(m[1], "://") {
			continue
		}
		file, anchor, _ := strings.Cut(m[1], "#")
		target := p
		if file != "" {
			path := filepath.Join(testenv.Root(), filepath.Dir(p.name), file)
			if _, err := os.Stat(path); err != nil {
				faults = append(faults, "there is no file "+file)
				continue
			}
			text, _ := os.ReadFile(path)
			target = parsePage(file, string(text), "    ")
		}
		if anchor != "" && !slices.Contains(target.anchors(), anchor) {
			faults = append(faults, "there is no heading "+m[1])
		}
	}
	return faults
}

func unknownTargets(p page) (faults []string) {
	makefile := string(testenv.Must(os.ReadFile(filepath.Join(testenv.Root(), "Makefile"))))
	for _, code := range p.code() {
		if m := makeLine.FindStringSubmatch(code); m != nil && !strings.Contains(makefile, "\n"+m[1]+":") {
			faults = append(faults, "there is no target "+m[1])
		}
	}
	return faults
}

func refusedDesigns(p page) (faults []string) {
	for _, b := range p.blocks {
		if b.language != "toml" {
			continue
		}
		d, err := design.Parse("a design", []byte(strings.Join(b.lines, "\n")))
		if err == nil {
			_, err = blocks.Load(d)
		}
		if err != nil {
			faults = append(faults, err.Error())
		}
	}
	return faults
}

// unknownFlags also covers the commands that are never run, and mentions such as `verify --dut`.
func unknownFlags(p page) (faults []string) {
	app := newApp()
	for _, code := range p.code() {
		rest, named := strings.CutPrefix(code, "bittrue ")
		words := strings.Fields(rest)
		if len(words) == 0 {
			continue
		}
		command := app.Command(words[0])
		if command == nil && named && !slices.Contains([]string{"--version", "--help", "help", "COMMAND"}, words[0]) {
			faults = append(faults, "there is no command "+words[0])
		}
		for _, word := range words[1:] {
			if command == nil || word == "&&" || word == "|" {
				break
			}
			if m := flagName.FindStringSubmatch(word); m != nil && findFlag(command, m[1]) == nil {
				faults = append(faults, fmt.Sprintf("%s has no flag %s", command.Name, word))
			}
		}
	}
	return faults
}

func faultsOf(p page) []string {
	return slices.Concat(brokenLinks(p), unknownTargets(p), refusedDesigns(p), unknownFlags(p))
}

func TestTheManualsLinksTargetsDesignsAndFlagsExist(t *testing.T) {
	for _, p := range append(manual(), helpPages()...) {
		for _, fault := range faultsOf(p) {
			t.Errorf("%s: %s", p.name, fault)
		}
	}
}

func TestEachKindOfFaultInAPageIsFound(t *testing.T) {
	for text, want := range map[string]string{
		"[a](absent.md)":                        "no file absent.md",
		"[a](commands.md#absent)":               "no heading commands.md#absent",
		"# A\n[b](#b)":                          "no heading #b",
		"Run `make absent`.":                    "no target absent",
		"```toml\nblok = \"nco\"\n```":          "blok",
		"    bittrue verfy":                     "no command verfy",
		"See `verify --absent`.":                "no flag --absent",
		"```sh\nbittrue rtl a \\\n --into\n```": "no flag --into",
	} {
		if faults := faultsOf(parsePage("docs/a.md", text, "    ")); len(faults) != 1 || !strings.Contains(faults[0], want) {
			t.Errorf("%q gives %q, want %q", text, faults, want)
		}
	}
}
