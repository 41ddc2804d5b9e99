package option

import (
	"fmt"
	"iter"
	"reflect"
	"slices"
	"sync"

	"github.com/tapgen/tapgen/internal/base/units"
)

// This file ties options to the struct fields that contain their values.

// A Field is an option's place in one record. Its zero value means "not given".
type Field struct {
	*Option
	value reflect.Value
}

// paths has, for each type of record, the path to the field of each option in it.
var paths sync.Map // reflect.Type → map[string][]int

func pathsIn(record reflect.Type) map[string][]int {
	if known, ok := paths.Load(record); ok {
		return known.(map[string][]int)
	}
	found := map[string][]int{}
	findPaths(record, nil, found)
	paths.Store(record, found)
	return found
}

func findPaths(record reflect.Type, above []int, found map[string][]int) {
	for f := range record.Fields() {
		path := slices.Concat(above, f.Index)
		if name := f.Tag.Get("option"); name != "" {
			found[name] = path
		} else if f.IsExported() && f.Type.Kind() == reflect.Struct {
			findPaths(f.Type, path, found)
		}
	}
}

// Fields returns the options in a record, and in the structs inside it, in the order of [All].
func Fields[T any](record *T) iter.Seq[Field] {
	return func(yield func(Field) bool) {
		root := reflect.ValueOf(record).Elem()
		paths := pathsIn(root.Type())
		for _, o := range All {
			path, found := paths[o.Name]
			if found && !yield(Field{o, root.FieldByIndex(path)}) {
				return
			}
		}
	}
}

// FieldOf returns an option's field in a record, if it has one.
func FieldOf[T any](record *T, o *Option) (Field, bool) {
	root := reflect.ValueOf(record).Elem()
	path, found := pathsIn(root.Type())[o.Name]
	if !found {
		return Field{}, false
	}
	return Field{o, root.FieldByIndex(path)}, true
}

// Given reports whether the field has a value.
func (f Field) Given() bool { return !f.value.IsZero() }

// Clear takes the value away.
func (f Field) Clear() { f.value.SetZero() }

// CopyFrom gives the field the value of the same option's field in another record.
func (f Field) CopyFrom(other Field) { f.value.Set(other.value) }

// Detach gives a field that points to its value a copy of its own.
func (f Field) Detach() {
	if f.value.Kind() == reflect.Pointer && f.Given() {
		own := reflect.New(f.value.Type().Elem())
		own.Elem().Set(f.value.Elem())
		f.value.Set(own)
	}
}

// Pointer returns the address of the field, for a type switch.
func (f Field) Pointer() any { return f.value.Addr().Interface() }

// IsText reports whether the field is a string, of whatever type.
func (f Field) IsText() bool { return f.value.Kind() == reflect.String }

// SetText is for a field that IsText.
func (f Field) SetText(text string) { f.value.SetString(text) }

// Number returns the value, or nil if none is given or it is no number.
func (f Field) Number() *float64 {
	value := reflect.Indirect(f.value)
	switch {
	case !f.Given():
		return nil
	case value.CanFloat():
		return new(value.Float())
	case value.CanInt():
		return new(float64(value.Int()))
	}
	return nil
}

// Check refuses a number that is out of the option's range.
func (f Field) Check() error { return f.CheckRange(f.Number()) }

// String returns a given value as a report shows it.
func (f Field) String() string {
	switch n := f.Number(); {
	case f.Kind == Switch:
		return "yes"
	case n == nil:
		return fmt.Sprint(f.value)
	case f.Unit == units.Hex:
		return fmt.Sprintf("%#x", int(*n))
	default:
		return f.withUnit(*n)
	}
}
