// Package must ends a test at an error that it does not expect.
package must

// Get returns the value of a call that must succeed.
func Get[T any](value T, err error) T {
	Do(err)
	return value
}

// Do panics at an error, which fails the test with the place of the call.
func Do(err error) {
	if err != nil {
		panic(err)
	}
}
