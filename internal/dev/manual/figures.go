package manual

import "errors"

func figures(string) (string, error) { return "", errors.New("no level describes its figures") }
