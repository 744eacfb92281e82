package textfile

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"testing/iotest"
	"unicode/utf16"
	"unicode/utf8"
)

func write(t *testing.T, path, content string) string {
	t.Helper()
	if err := errors.Join(os.MkdirAll(filepath.Dir(path), 0o700), os.WriteFile(path, []byte(content), 0o600)); err != nil {
		t.Fatal(err)
	}
	return path
}

func read(path string) (string, error) {
	file, err := Open(path)
	if err != nil {
		return "", err
	}
	defer file.Close()
	content, err := io.ReadAll(file)
	return string(content), err
}

func packed(text string) string {
	var out bytes.Buffer
	w := gzip.NewWriter(&out)
	_, _ = io.WriteString(w, text)
	w.Close()
	return out.String()
}

func wide(order binary.ByteOrder, units any) string {
	out, _ := binary.Append(nil, order, units)
	return string(out)
}

func TestEveryFormGivesTheSameText(t *testing.T) {
	want := strings.Repeat("# café, 5 €\n\nx = 1\n", 9000) // long enough to cross every buffer
	windows := strings.ReplaceAll(want, "\n", "\r\n")
	marked := utf16.Encode([]rune("\ufeff" + windows))
	for name, content := range map[string]string{
		"plain":               want,
		"marked, CRLF":        "\ufeff" + windows + "\x1a",
		"CR":                  strings.ReplaceAll(want, "\n", "\r"),
		"Windows-1252":        strings.NewReplacer("é", "\xe9", "€", "\x80").Replace(want),
		"UTF-16LE":            wide(binary.LittleEndian, marked),
		"UTF-16BE":            wide(binary.BigEndian, marked),
		"UTF-16LE, unmarked":  wide(binary.LittleEndian, marked[1:]),
		"UTF-16BE, unmarked":  wide(binary.BigEndian, marked[1:]),
		"UTF-32LE":            wide(binary.LittleEndian, []rune("\ufeff"+want)),
		"gzip of UTF-16":      packed(wide(binary.LittleEndian, marked)),
		"gzip in two members": packed(want[:6]) + packed(want[6:]),
	} {
		if got, err := read(write(t, filepath.Join(t.TempDir(), "f"), content)); err != nil || got != want {
			t.Errorf("%s: got %.40q, %v", name, got, err)
		}
	}
}

func TestErrorsNameTheFileAndCause(t *testing.T) {
	whole := packed(strings.Repeat("some text\n", 100))
	folder := t.TempDir()
	huge := write(t, filepath.Join(folder, "huge"), "")
	if err := os.Truncate(huge, MaxSize+1); err != nil {
		t.Fatal(err)
	}
	bomb := whole + strings.Repeat("x", 5<<20) + wide(binary.LittleEndian, uint32(MaxSize+1))
	for path, want := range map[string]string{
		folder:                           "is a folder",
		huge:                             "limit of 2048 MiB",
		filepath.Join(folder, "missing"): "no such file",
		write(t, filepath.Join(folder, "cut"), whole[:len(whole)-9]): "cut short",
		write(t, filepath.Join(folder, "bomb"), bomb):                "after gunzip",
		write(t, filepath.Join(folder, "xlsx"), "PK\x03\x04"):        "spreadsheet",
		write(t, filepath.Join(folder, "binary"), "ab\x00\x00cd"):    "zero byte",
	} {
		if _, err := read(path); err == nil || !strings.HasPrefix(err.Error(), path+": ") || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
	if _, err := io.ReadAll(&limited{strings.NewReader("12345"), 4}); !errors.Is(err, errTooLarge) {
		t.Errorf("a stream over its limit gives %v", err)
	}
}

func TestASizeThatTheTrailerHidesIsRefusedOnOpening(t *testing.T) {
	members := strings.Repeat(packed(strings.Repeat("\n", 1<<20)), 3000)
	if _, err := Open(write(t, filepath.Join(t.TempDir(), "f"), members)); !errors.Is(err, errTooLarge) {
		t.Errorf("got %v", err)
	}
}

func TestFind(t *testing.T) {
	folder := t.TempDir()
	stored := write(t, filepath.Join(folder, "Scen", "Run.TCL"), "")
	asked := filepath.Join(folder, "scen", "run.tcl")
	if _, err := os.Stat(asked); err == nil {
		t.Skip("this file system ignores letter case")
	}
	if got, err := Find(asked); got != stored || err != nil {
		t.Errorf("got %q, %v", got, err)
	}
	write(t, filepath.Join(folder, "Scen", "RUN.tcl"), "")
	if _, err := Find(asked); err == nil || !strings.Contains(err.Error(), stored) {
		t.Errorf("two matches give %v", err)
	}
	if got, err := Find(stored); got != stored || err != nil {
		t.Errorf("the exact name gives %q, %v", got, err)
	}
	if _, err := Find(filepath.Join(folder, "other", "run.tcl")); !errors.Is(err, fs.ErrNotExist) {
		t.Errorf("no match gives %v", err)
	}
}

func FuzzDecode(f *testing.F) {
	for _, seed := range []string{"a\r\nb\xe9\r", "\xff\xfea\x00\r\x00", "\x00a\x00b", "\ufeffé"} {
		f.Add([]byte(seed))
	}
	f.Fuzz(func(t *testing.T, raw []byte) {
		var texts [2][]byte
		for i, from := range []io.Reader{bytes.NewReader(raw), iotest.OneByteReader(bytes.NewReader(raw))} {
			if decoded, err := decode(from); err == nil {
				texts[i], _ = io.ReadAll(decoded)
			}
		}
		if !bytes.Equal(texts[0], texts[1]) || !utf8.Valid(texts[0]) || bytes.ContainsAny(texts[0], "\r\x00") {
			t.Errorf("got %q at once and %q byte by byte", texts[0], texts[1])
		}
	})
}

func TestMatch(t *testing.T) {
	folder := filepath.Join(t.TempDir(), "a*[b]")
	for _, name := range []string{"s10", "s2", "s02b", "S3", ".s1", "run10/f.xml", "run9/f.xml", "run8/other", "sub/x"} {
		write(t, filepath.Join(folder, name), "")
	}
	for pattern, want := range map[string]string{
		"s*": "s2 s02b s10", "*": "S3 s2 s02b s10", "run*/f.xml": "run9/f.xml run10/f.xml", "RUN*/*.XML": "run9/f.xml run10/f.xml", "s?*": "",
	} {
		got := strings.Join(new(Finder).Match(folder, pattern), " ")
		got = filepath.ToSlash(strings.ReplaceAll(got, folder+string(filepath.Separator), ""))
		if got != want {
			t.Errorf("%s: got %q, want %q", pattern, got, want)
		}
	}
}
