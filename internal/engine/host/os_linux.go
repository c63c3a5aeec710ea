package host

import "syscall"

// pluginAttributes has the kernel kill the plugin with the host, even if the guard is killed too.
func pluginAttributes() *syscall.SysProcAttr {
	attributes := ownGroup()
	attributes.Pdeathsig = syscall.SIGKILL
	return attributes
}
