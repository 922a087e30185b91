// Package reuse spares a stage from building what another stage, or an earlier run, has built.
package reuse

import "sync"

// Scope is what a stage may reuse. The zero Scope builds everything afresh.
type Scope struct {
	// Shared lasts for one run. It may be nil.
	Shared *Shared
	// Store keeps bytes from one run to the next. It may be nil.
	Store Store
}

// Store is a cache. A key must name everything that its value depends on, apart
// from the program's build; a value comes back whole or not at all.
type Store interface {
	Load(key string) ([]byte, bool)
	Save(key string, value []byte)
}

// Shared holds values that several stages need, such as a road graph.
type Shared struct{ builders sync.Map }

// Once returns the value for a key, which the first stage to ask builds. The key must
// name all that the value depends on, and the value is read-only.
// Keep warnings in the value, so that every stage that uses it can give them.
func Once[T any](scope Scope, key string, build func() (T, error)) (T, error) {
	if scope.Shared == nil {
		return build()
	}
	stored, _ := scope.Shared.builders.LoadOrStore(key, sync.OnceValues(build))
	if once, ok := stored.(func() (T, error)); ok {
		return once()
	}
	return build()
}
