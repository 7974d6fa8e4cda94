// Package checks holds the tests of the repository as a whole.
package checks
