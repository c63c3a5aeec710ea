package live

import "github.com/quaytwin/quaytwin/internal/app/live/forecast"

// BreakForecaster makes every forecast panic. Call it before Run.
func (s *Shadow) BreakForecaster() { s.forecaster = &forecast.Forecaster{} }
