package channel

import (
	"bytes"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"unsafe"

	"golang.org/x/sys/unix"
)

// layout is the shared memory. A plugin keeps the layout that it was built with, so another layout
// would need a new field in the offer.
type layout struct {
	token             [cacheLine]byte
	requests, replies ring
}

const layoutBytes = int(unsafe.Sizeof(layout{}))

// offeredMemory is a file that has no name and is on no disk, so that it goes with the last process
// that uses it. The plugin opens it through the host's entry in /proc.
type offeredMemory struct {
	file  *os.File
	path  string
	token []byte
}

func offerMemory() (*offeredMemory, error) {
	fd, err := unix.MemfdCreate("quaytwin-channel", unix.MFD_CLOEXEC|unix.MFD_ALLOW_SEALING)
	if err != nil {
		return nil, err
	}
	file, token := os.NewFile(uintptr(fd), "shared memory"), []byte(rand.Text())
	_, err = file.Write(token)
	if err = errors.Join(err, file.Truncate(int64(layoutBytes))); err == nil {
		// If a plugin could shorten the file, the host would crash on reading past its end.
		_, err = unix.FcntlInt(uintptr(fd), unix.F_ADD_SEALS, unix.F_SEAL_SHRINK|unix.F_SEAL_GROW|unix.F_SEAL_SEAL)
	}
	if err != nil {
		return nil, errors.Join(err, file.Close())
	}
	return &offeredMemory{file: file, path: fmt.Sprintf("/proc/%d/fd/%d", os.Getpid(), fd), token: token}, nil
}

// open gives the host's end.
func (o *offeredMemory) open() (pipe, error) {
	mapped, shared, err := mapLayout(o.file)
	if err != nil {
		return nil, err
	}
	// A plugin that overwrites the memory can undo a wake-up, so the host's sleep has a limit.
	return &rings{mapped: mapped, in: &shared.replies, out: &shared.requests, longestSleep: &unix.Timespec{Sec: 1}}, nil
}

var errOtherFile = errors.New("it is not the file that the host offered")

// openMemory gives the plugin's end.
func openMemory(path string, token []byte) (pipe, error) {
	// Look before opening: the path might name a device, on which opening has an effect.
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() || info.Size() != int64(layoutBytes) {
		return nil, errOtherFile
	}
	file, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	mapped, shared, err := mapLayout(file)
	if err != nil {
		return nil, err
	}
	if len(token) == 0 || !bytes.HasPrefix(shared.token[:], token) {
		return nil, errors.Join(errOtherFile, unix.Munmap(mapped))
	}
	return &rings{mapped: mapped, in: &shared.requests, out: &shared.replies}, nil
}

func mapLayout(file *os.File) ([]byte, *layout, error) {
	mapped, err := unix.Mmap(int(file.Fd()), 0, layoutBytes, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_SHARED)
	if err != nil {
		return nil, nil, err
	}
	return mapped, (*layout)(unsafe.Pointer(&mapped[0])), nil
}
