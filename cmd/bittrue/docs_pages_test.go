package main

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"bittrue/internal/testenv"
)

// A page is a Markdown file of the manual, or the text of one --help.
type page struct {
	name   string
	prose  string // without the code blocks
	blocks []codeBlock
}

type codeBlock struct {
	language string
	lines    []string
}

// parsePage finds fenced blocks, and runs of lines that start with indent.
func parsePage(name, text, indent string) page {
	p, fenced, inBlock := page{name: name}, false, false
	for line := range strings.SplitSeq(text, "\n") {
		language, isFence := strings.CutPrefix(strings.TrimSpace(line), "```")
		isCode := fenced || strings.HasPrefix(line, indent)
		if !inBlock && (isFence || isCode) {
			p.blocks = append(p.blocks, codeBlock{})
		}
		switch last := len(p.blocks) - 1; {
		case isFence:
			fenced = !fenced
			p.blocks[last].language += language
			isCode = fenced
		case isCode:
			p.blocks[last].lines = append(p.blocks[last].lines, line)
		default:
			p.prose += line + "\n"
		}
		inBlock = isCode
	}
	return p
}

func manual() (pages []page) {
	root := testenv.Root()
	for _, path := range append(testenv.Must(filepath.Glob(filepath.Join(root, "docs", "*.md"))), filepath.Join(root, "README.md")) {
		pages = append(pages, parsePage(testenv.Must(filepath.Rel(root, path)), string(testenv.Must(os.ReadFile(path))), "    "))
	}
	return pages
}

// remark is the column of words beside a command in a help text.
var remark = regexp.MustCompile(`(?m)^( +bittrue .*?)  +[a-z].*$`)

func helpPages() []page {
	app := newApp()
	pages := []page{parsePage("--help", remark.ReplaceAllString(app.Description, "$1"), "   ")}
	for _, command := range app.Commands {
		pages = append(pages, parsePage(command.Name+" --help", remark.ReplaceAllString(command.Description, "$1"), "   "))
	}
	return pages
}

var (
	codeSpan     = regexp.MustCompile("`([^`]+)`")
	continuation = regexp.MustCompile(`\s*\\\n\s*`)
	comment      = regexp.MustCompile(`\s+#.*`)
)

// spans gives the code within the page's sentences and tables.
func (p page) spans() (spans []string) {
	for _, m := range codeSpan.FindAllStringSubmatch(p.prose, -1) {
		spans = append(spans, strings.Join(strings.Fields(m[1]), " "))
	}
	return spans
}

// shellLines gives a block's lines without prompts and comments. A block of another language has none.
func (b codeBlock) shellLines() (lines []string) {
	if b.language != "" && b.language != "sh" && b.language != "console" && b.language != "text" {
		return nil
	}
	for line := range strings.SplitSeq(continuation.ReplaceAllString(strings.Join(b.lines, "\n"), " "), "\n") {
		if line, prompted := strings.CutPrefix(strings.TrimSpace(line), "$ "); prompted || b.language == "" || b.language == "sh" {
			lines = append(lines, comment.ReplaceAllString(line, ""))
		}
	}
	return lines
}

// code gives every span and shell line.
func (p page) code() []string {
	code := p.spans()
	for _, b := range p.blocks {
		code = append(code, b.shellLines()...)
	}
	return code
}
