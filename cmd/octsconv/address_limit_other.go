//go:build !linux

package main

// heedAddressLimit does nothing: only Linux both enforces such a limit and says how much of it is used.
func heedAddressLimit() {}
