package main

import (
	"errors"
	"fmt"
	"maps"
	"path/filepath"
	"slices"
	"strconv"
	"strings"

	"github.com/pelletier/go-toml/v2"

	"github.com/tapgen/tapgen/internal/base/show"
	"github.com/tapgen/tapgen/internal/base/tomlfile"
	"github.com/tapgen/tapgen/internal/read"
)

// readConfig turns a TOML file into settings. Its keys are the flags' names, so it is a map.
func readConfig(f read.File, encoding string) ([]setting, error) {
	keys, file, err := tomlfile.Decode[map[string]any](f.Name, f.Data, encoding)
	if err != nil {
		return nil, err
	}
	var settings []setting
	for _, name := range slices.Sorted(maps.Keys(keys)) {
		s, flag := setting{name: name, where: file.Where(name)}, lookupFlag(name)
		if flag.name == "" || name == "config" {
			return nil, s.wrap(fmt.Errorf("unknown key %s; allowed: %s", show.Quote(name), strings.Join(configKeys(), ", ")))
		}
		if s.values, err = configValues(flag, keys[name]); err != nil {
			return nil, s.wrap(fmt.Errorf("%s is %s; allowed: %w", name, show.Quote(fmt.Sprint(keys[name])), err))
		}
		for i, path := range s.values {
			if flag.isPath() && !filepath.IsAbs(path) && path != read.Stdin {
				s.values[i] = filepath.Join(filepath.Dir(f.Name), path)
			}
		}
		settings = append(settings, s)
	}
	return settings, nil
}

func configKeys() (keys []string) {
	for _, f := range allFlags {
		if f.name != "config" {
			keys = append(keys, f.name)
		}
	}
	return keys
}

// configValues returns a TOML value as the flag would have it.
func configValues(f flag, value any) (values []string, err error) {
	if on, isBool := value.(bool); isBool && f.kind == switchFlag {
		return []string{strconv.FormatBool(on)}, nil
	} else if f.kind == switchFlag {
		return nil, errors.New("true or false, without quotes")
	}
	switch v := value.(type) {
	case string, int64, float64, toml.LocalDate:
		return []string{fmt.Sprint(v)}, nil
	case []any:
		for _, item := range v {
			more, err := configValues(flag{}, item)
			if err != nil {
				return nil, err
			}
			values = append(values, more...)
		}
		if f.name == "address" {
			return []string{strings.Join(values, "\n")}, nil
		}
		if f.repeatable() {
			return values, nil
		}
	case map[string]any:
		for _, part := range slices.Sorted(maps.Keys(v)) {
			values = append(values, fmt.Sprint(part, "=", v[part]))
		}
		if f.name == "price" {
			return values, nil
		}
	}
	return nil, errors.New("one number or text")
}
