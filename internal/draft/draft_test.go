package draft_test

import (
	"os"
	"path/filepath"
	"strings"
	"syscall"
	"testing"

	"manetsweep/internal/draft"
)

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestAFailedWriteLeavesTheOlderFile(t *testing.T) {
	dir := t.TempDir()
	path := filepath.Join(dir, "figure.pdf")
	check(t, draft.WriteFile(path, []byte("older")))

	var limit syscall.Rlimit
	check(t, syscall.Getrlimit(syscall.RLIMIT_FSIZE, &limit))
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &syscall.Rlimit{Cur: 1 << 20, Max: limit.Max}))
	err := draft.WriteFile(path, make([]byte, 2<<20))
	check(t, syscall.Setrlimit(syscall.RLIMIT_FSIZE, &limit))

	if err == nil || !strings.Contains(err.Error(), path) {
		t.Errorf("got the error %v, want one that names %s", err, path)
	}
	content, _ := os.ReadFile(path)
	if files, _ := os.ReadDir(dir); string(content) != "older" || len(files) != 1 {
		t.Errorf("the file has %d bytes, and the folder has %v", len(content), files)
	}
}

func TestLinksAndPermissionsStay(t *testing.T) {
	dir := t.TempDir()
	target, link := filepath.Join(dir, "target"), filepath.Join(dir, "link")
	check(t, os.WriteFile(target, []byte("older"), 0o600))
	check(t, os.Symlink("target", link))
	check(t, draft.WriteFile(link, []byte("newer")))

	content, _ := os.ReadFile(target)
	info, err := os.Stat(target)
	check(t, err)
	if string(content) != "newer" || info.Mode() != 0o600 {
		t.Errorf("the target holds %q, with the mode %v", content, info.Mode())
	}
}

func TestAPipeIsWrittenDirectly(t *testing.T) {
	path := filepath.Join(t.TempDir(), "pipe")
	check(t, syscall.Mkfifo(path, 0o600))
	check(t, draft.WriteFile(path, []byte("text")))
	if info, err := os.Stat(path); err != nil || info.Mode().IsRegular() {
		t.Errorf("the pipe was replaced: %v", err)
	}
}
