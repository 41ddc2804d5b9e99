package app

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
	"github.com/tapgen/tapgen/internal/option"
	"github.com/tapgen/tapgen/internal/read"
)

// configure fills in the options that the request leaves open from its config file. One config
// serves every job, so the keys of the others are no fault.
func (w *work) configure() error {
	if w.Config == "" {
		return nil
	}
	f, err := w.open(w.Config)
	if err != nil {
		return err
	}
	// The keys are the options' names, so this is a map.
	keys, file, err := tomlfile.Decode[map[string]any](f.Name, f.Data, string(w.Encoding))
	if err != nil {
		return err
	}
	for _, name := range slices.Sorted(maps.Keys(keys)) {
		o := option.Named(name)
		if o == nil || name == "config" {
			return fmt.Errorf("%s: unknown key %s; allowed: %s",
				file.Where(name), show.Quote(name), strings.Join(configKeys(), ", "))
		}
		if o.FlagOnly {
			return fmt.Errorf("%s: %s starts a program, so a config cannot give it; "+
				"remove the key, and give the flag --%[2]s", file.Where(name), name)
		}
		values, err := configValues(o, keys[name])
		if err != nil {
			return fmt.Errorf("%s: %s is %s; allowed: %w", file.Where(name), name, show.Quote(fmt.Sprint(keys[name])), err)
		}
		if w.Has(name) || !o.TakenBy(w.job) {
			continue
		}
		if (o.IsPath() || name == "bus") && !w.onDisk() {
			w.notify(fmt.Errorf("%s: %s was not used, as this config has no folder", file.Where(name), name))
			continue
		}
		for i, path := range values {
			if o.IsPath() && !filepath.IsAbs(path) && path != read.Stdin {
				values[i] = filepath.Join(filepath.Dir(f.Name), path)
			}
		}
		if err := w.SetFrom(file.Where(name), name, values...); err != nil {
			return err
		}
	}
	return nil
}

func configKeys() (keys []string) {
	for _, o := range option.All {
		if o.Name != "config" && !o.FlagOnly {
			keys = append(keys, o.Name)
		}
	}
	return keys
}

// configValues returns a TOML value as a user would type it.
func configValues(o *option.Option, value any) (values []string, err error) {
	if on, isBool := value.(bool); isBool && o.Kind == option.Switch {
		return []string{strconv.FormatBool(on)}, nil
	} else if o.Kind == option.Switch {
		return nil, errors.New("true or false, without quotes")
	}
	switch v := value.(type) {
	case string, int64, float64, toml.LocalDate:
		return []string{fmt.Sprint(v)}, nil
	case []any:
		for _, item := range v {
			more, err := configValues(&option.Option{}, item)
			if err != nil {
				return nil, err
			}
			values = append(values, more...)
		}
		if o.Name == "address" {
			return []string{strings.Join(values, "\n")}, nil
		}
		if o.Repeatable() {
			return values, nil
		}
	case map[string]any:
		for _, part := range slices.Sorted(maps.Keys(v)) {
			values = append(values, fmt.Sprint(part, "=", v[part]))
		}
		if o.Name == "price" {
			return values, nil
		}
	}
	return nil, errors.New("one number or text")
}
