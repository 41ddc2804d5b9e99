package main

import (
	"encoding/json"
	"os"
	"slices"
	"strconv"
	"strings"
	"testing"
)

// A release is what testdata/v1/interface.json says of the first one. Lists are words.
type release struct {
	Flags    map[string]string            // by command
	Findings string                       // every code
	Keys     map[string]map[string]string // by command and object: name:type
	Runs     []struct {
		Args   string
		Status int
		Values map[string]string // by path
	}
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

func released() (r release) {
	if err := json.Unmarshal(must(os.ReadFile(data("v1/interface.json"))), &r); err != nil {
		panic(err)
	}
	return r
}

func TestReleasedFlagsAndFindingCodesStay(t *testing.T) {
	old, codes := released(), findingCodes()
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
}

// The runs open every stored file of format version 1, too.
func TestReleasedRunsKeepTheirAnswersAndKeys(t *testing.T) {
	t.Chdir(root)
	old, keys := released(), map[string]map[string]bool{}
	for command := range old.Keys {
		keys[command] = map[string]bool{}
	}
	for _, run := range old.Runs {
		args, values := strings.Fields(run.Args), map[string][]string{}
		var out any
		if err := json.Unmarshal([]byte(tapgen(t, run.Status, append(args, "--format", "json")...)), &out); err != nil {
			t.Fatal(err)
		}
		flatten(out, "", keys[args[0]], values)
		for path, want := range run.Values {
			got := values[path]
			if strings.HasSuffix(path, ".findings[].code") { // a later release may find more
				got = slices.DeleteFunc(got, func(code string) bool { return !slices.Contains(strings.Fields(old.Findings), code) })
			}
			if strings.Join(got, " ") != want {
				t.Errorf("%s: %s is %v, and was %s", run.Args, path, got, want)
			}
		}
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
}
