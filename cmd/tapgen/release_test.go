package main

import (
	"encoding/json"
	"io/fs"
	"os"
	"path"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// releaseFolders are those of testdata, one for each release.
var releaseFolders = []string{"v1", "v1-08545d1", "v1-2dcac6a"}

// A release is what the interface.json in its folder says of it. Lists are words.
type release struct {
	folder   string
	Flags    map[string]string            // by command
	Findings string                       // every code
	Keys     map[string]map[string]string // by command and object: name:type
	Runs     []releasedRun
}

type releasedRun struct {
	Args   string // $OUT stands for an empty folder
	Status int
	Values map[string]string // by path
}

// flatten adds each path under a JSON value to keys, with and without its type, and its values to values.
func flatten(v any, path string, keys map[string]bool, values map[string][]string) {
	kind := "null"
	switch v := v.(type) {
	case map[string]any:
		kind = "object"
		for name, inner := range v {
			flatten(inner, path+"."+name, keys, values)
		}
	case []any:
		kind = "array"
		for _, inner := range v {
			flatten(inner, path+"[]", keys, values)
		}
	case string:
		kind, values[path] = "string", append(values[path], v)
	case float64:
		kind, values[path] = "number", append(values[path], strconv.FormatFloat(v, 'f', -1, 64))
	case bool:
		kind = "boolean"
	}
	keys[path], keys[path+":"+kind] = true, true
}

func forEachRelease(t *testing.T, test func(*testing.T, release)) {
	for _, folder := range releaseFolders {
		t.Run(folder, func(t *testing.T) {
			old := release{folder: folder}
			if err := json.Unmarshal(must(os.ReadFile(data(folder+"/interface.json"))), &old); err != nil {
				t.Fatal(err)
			}
			test(t, old)
		})
	}
}

func TestReleasedFlagsAndFindingCodesStay(t *testing.T) {
	codes := findingCodes()
	forEachRelease(t, func(t *testing.T, old release) {
		for command, flags := range old.Flags {
			for flag := range strings.FieldsSeq(flags) {
				tapgen(t, 0, command, "--"+flag+"=1", "--help") // an unknown flag is refused first
			}
		}
		for code := range strings.FieldsSeq(old.Findings) {
			if !slices.Contains(codes, code) {
				t.Errorf("the finding %s is gone", code)
			}
		}
	})
}

func TestReleasedRunsKeepTheirAnswersAndKeys(t *testing.T) {
	t.Chdir(root)
	forEachRelease(t, func(t *testing.T, old release) {
		keys := map[string]map[string]bool{}
		for command := range old.Keys {
			keys[command] = map[string]bool{}
		}
		for _, run := range old.Runs {
			command, values := strings.Fields(run.Args)[0], map[string][]string{}
			flatten(run.output(t), "", keys[command], values)
			old.compareValues(t, run, values)
		}
		for command, objects := range old.Keys {
			for object, names := range objects {
				for name := range strings.FieldsSeq(names) {
					if !keys[command][object+name] {
						t.Errorf("the JSON of %s has lost %s%s", command, object, name)
					}
				}
			}
		}
	})
}

// output returns the JSON that the run gives today.
func (r releasedRun) output(t *testing.T) (out any) {
	args := strings.Fields(r.Args)
	for i, arg := range args {
		if name, isOutput := strings.CutPrefix(arg, "$OUT"); isOutput {
			args[i] = t.TempDir() + name
		}
	}
	text := tapgen(t, r.Status, append(args, "--format", "json")...)
	if err := json.Unmarshal([]byte(text), &out); err != nil {
		t.Fatalf("%s: %v", r.Args, err)
	}
	return out
}

// isBetterEstimate lets tune move the codes for the same ramps a little, and so their fingerprint.
func (r releasedRun) isBetterEstimate(path string, got []string) bool {
	const mostSteps = 4
	isNear := func(now, was string) bool {
		a, errA := strconv.Atoi(now)
		b, errB := strconv.Atoi(was)
		return errA == nil && errB == nil && max(a-b, b-a) <= mostSteps
	}
	areNearCodes := path == ".channels[].code" && slices.EqualFunc(got, strings.Fields(r.Values[path]), isNear)
	return strings.HasPrefix(r.Args, "tune ") && (areNearCodes || path == ".fingerprint")
}

func (r release) compareValues(t *testing.T, run releasedRun, values map[string][]string) {
	isNewCode := func(code string) bool { return !slices.Contains(strings.Fields(r.Findings), code) }
	for path, want := range run.Values {
		got := values[path]
		if strings.HasSuffix(path, ".findings[].code") { // a later release may find more
			got = slices.DeleteFunc(got, isNewCode)
		}
		if strings.Join(got, " ") != want && !run.isBetterEstimate(path, got) {
			t.Errorf("%s: %s is %v, and was %s", run.Args, path, got, want)
		}
	}
}

func TestEveryStoredFileIsOpenedByARun(t *testing.T) {
	const badInput = 2
	forEachRelease(t, func(t *testing.T, old release) {
		var opened []string
		for _, run := range old.Runs {
			if run.Status != badInput {
				opened = append(opened, strings.Fields(run.Args)...)
			}
		}
		check := func(file string, entry fs.DirEntry, err error) error {
			if err != nil || entry.IsDir() {
				return err
			}
			isWorkbenchState := strings.HasPrefix(entry.Name(), "session") // no command opens it
			needsRun := entry.Name() != "interface.json" && !isWorkbenchState
			if needsRun && !slices.Contains(opened, file) {
				t.Errorf("no run opens %s", file)
			}
			return nil
		}
		if err := fs.WalkDir(os.DirFS(root), path.Join("testdata", old.folder), check); err != nil {
			t.Fatal(err)
		}
	})
}
