package version

import (
	"crypto/sha256"
	"debug/elf"
	"fmt"
	"io"
	"math/rand/v2"
	"os"
	"runtime/debug"
	"sync"
)

// Hash returns twelve hexadecimal digits that change whenever the program's file does.
var Hash = sync.OnceValue(func() string {
	sum := sha256.New()
	if err := fingerprint(sum); err != nil {
		fmt.Fprint(sum, rand.Uint64()) // a program that cannot be read must not pass for any other
	}
	return fmt.Sprintf("%x", sum.Sum(nil)[:6])
})

// fingerprint writes Go's build ID, which is a hash of the program and quick to find. If there is none,
// it writes the whole program.
func fingerprint(to io.Writer) error {
	file, err := openProgram()
	if err != nil {
		return err
	}
	defer file.Close()
	if id := buildID(file); id != nil {
		size, err := file.Seek(0, io.SeekEnd)
		fmt.Fprint(to, size, string(id))
		return err
	}
	_, err = io.Copy(to, file)
	return err
}

// openProgram prefers the name that Linux keeps for the running program, as a rebuild may have replaced its file.
func openProgram() (*os.File, error) {
	if file, err := os.Open("/proc/self/exe"); err == nil {
		return file, nil
	}
	path, err := os.Executable()
	if err != nil {
		return nil, err
	}
	return os.Open(path)
}

func buildID(file *os.File) []byte {
	const shortest = 80 // Go's own have four hashes of 20 letters; a shorter one was set by hand
	program, err := elf.NewFile(file)
	if err != nil {
		return nil
	}
	note := program.Section(".note.go.buildid")
	if note == nil || note.Size < shortest {
		return nil
	}
	id, _ := note.Data()
	return id
}

// Commit returns the commit from which the program was built, or nothing if Go has not recorded it.
// "+dirty" follows if files had been changed since.
func Commit() string {
	info, ok := debug.ReadBuildInfo()
	if !ok {
		return ""
	}
	var commit, dirty string
	for _, setting := range info.Settings {
		if setting.Key == "vcs.revision" {
			commit = setting.Value
		}
		if setting.Key == "vcs.modified" && setting.Value == "true" {
			dirty = "+dirty"
		}
	}
	return commit + dirty
}
