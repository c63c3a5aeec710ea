package rules

import (
	"reflect"
	"strings"
	"sync"

	pb "github.com/quaytwin/quaytwin/proto"
)

// mostCached bounds the cache, which is emptied when it is full.
const mostCached = 256

// cache has the programs that have been compiled. A forecast starts the same models a hundred times,
// and compiling a fitted table takes longer than running them.
var cache struct {
	sync.Mutex
	programs map[cacheKey]any
}

type cacheKey struct {
	kind                  reflect.Type
	source, zone, columns string
}

// compileOnce gives each caller a program of its own, which shares only the compiled code.
func compileOnce[E any, R float64 | bool](source string, common *pb.Common) (*Program[E, R], error) {
	columns := strings.Join(common.GetNumberColumns(), "\x00") + "\x01" + strings.Join(common.GetTextColumns(), "\x00")
	key := cacheKey{reflect.TypeFor[Program[E, R]](), source, common.GetTimezone(), columns}
	cache.Lock()
	cached, found := cache.programs[key].(*Program[E, R])
	cache.Unlock()
	if found {
		return new(*cached), nil
	}
	program, err := Compile[E, R](source, Options(common)...)
	if err != nil || program.code == nil || program.Uses(turnFunction) { // the code of a loop counts its turns in one program
		return program, err
	}
	cache.Lock()
	defer cache.Unlock()
	if cache.programs == nil || len(cache.programs) >= mostCached {
		cache.programs = map[cacheKey]any{}
	}
	cache.programs[key] = new(*program)
	return program, nil
}
