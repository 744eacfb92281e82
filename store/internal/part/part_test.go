package part

import (
	"errors"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"testing"
)

var columns = []Column{{Name: "z", Type: "string"}, {Name: "a", Type: "float64"}, {Name: "never", Type: "int64"}}

// write gives each row the text of its hundred, and its number unless that is a multiple of 7.
func write(t *testing.T, rows int) string {
	path := filepath.Join(t.TempDir(), "part.parquet")
	writer, err := Create(path, columns)
	if err != nil {
		t.Fatal(err)
	}
	for row := range rows {
		if row%100 == 0 {
			writer.Set(0, strconv.Itoa(row/100))
		}
		writer.SetFloat(1, float64(row))
		if row%7 == 0 {
			writer.SetFloat(1, math.NaN())
		}
		if err := writer.Append(); err != nil {
			t.Fatal(err)
		}
	}
	if err := writer.Close(); err != nil {
		t.Fatal(err)
	}
	return path
}

func TestValuesComeBackAcrossPagesAndRowGroups(t *testing.T) {
	const rows = groupValues/3 + 1001
	file, err := OpenVerified(write(t, rows))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	row := 0
	for group := range file.Groups() {
		texts, _ := file.Read(group, "z", nil)
		numbers, _ := file.Read(group, "a", nil)
		if nulls, err := file.Read(group, "never", nil); err != nil || len(nulls) > 0 {
			t.Fatalf("the null column gives %d values and %v", len(nulls), err)
		}
		for i, number := range numbers {
			if texts[i].String() != strconv.Itoa(row/100) || number.IsNull() != (row%7 == 0) || row%7 != 0 && Number(number) != float64(row) {
				t.Fatalf("row %d is %v, %v", row, texts[i], number)
			}
			row++
		}
	}
	if row != rows || file.Groups() != 2 {
		t.Errorf("read %d rows in %d groups, want %d in 2", row, file.Groups(), rows)
	}
}

func TestEveryFlippedBitAndEveryCutIsNoticed(t *testing.T) {
	path := write(t, 10)
	sound, err := os.ReadFile(path)
	if err != nil {
		t.Fatal(err)
	}
	for i := range sound {
		flipped := slices.Clone(sound)
		flipped[i] ^= 1 << (i % 8)
		for _, content := range [][]byte{flipped, sound[:i]} {
			damaged := path + strconv.Itoa(i) + "-" + strconv.Itoa(len(content))
			if err := os.WriteFile(damaged, content, 0o666); err != nil {
				t.Fatal(err)
			}
			if _, err := Verify(damaged); !Damaged(err) {
				t.Fatalf("damage at byte %d of %d passes", i, len(content))
			}
		}
	}
}

func TestAPartContinuesAnother(t *testing.T) {
	const rows = groupValues/3 + 1001
	path := write(t, rows)
	for added := range 2 {
		earlier, err := OpenVerified(path)
		if err != nil || earlier.Count != added {
			t.Fatalf("part %d: %+v and %v", added, earlier, err)
		}
		path += "+"
		writer, err := Create(path, columns)
		if err != nil {
			t.Fatal(err)
		}
		err = writer.Continue(earlier)
		earlier.Close()
		writer.Runs = added + 1
		writer.Set(0, "sc\xe9n")
		if err := errors.Join(err, writer.Append(), writer.Close()); err != nil || len(writer.kept) != 1 {
			t.Fatalf("%d row groups were copied as bytes: %v", len(writer.kept), err)
		}
	}
	file, err := OpenVerified(path)
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	row := 0
	for group := range file.Groups() {
		texts, _ := file.Read(group, "z", nil)
		for _, text := range texts {
			if row < rows && text.String() != strconv.Itoa(row/100) || row >= rows && text.String() != "sc%E9n" {
				t.Fatalf("row %d is %v", row, text)
			}
			row++
		}
	}
	if row != rows+2 || file.Groups() != 2 {
		t.Errorf("read %d rows in %d groups", row, file.Groups())
	}
}
