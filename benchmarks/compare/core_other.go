//go:build !linux

package main

// keepToOneCore can do nothing here, so the comparison is noisier.
func keepToOneCore() error { return nil }
