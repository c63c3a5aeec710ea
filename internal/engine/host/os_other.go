//go:build !linux

package host

import "syscall"

func pluginAttributes() *syscall.SysProcAttr { return ownGroup() }
