package policy

import (
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/internal/level/transport"
)

// jobEnv is what order can read. Machines count from 1, and times are seconds from now.
type jobEnv struct {
	Job   ruleJob   `expr:"job"`
	Crane ruleCrane `expr:"crane"`
	Now   time.Time `expr:"now"`
}

// vehicleEnv is what allow, prefer and choose can read.
type vehicleEnv struct {
	jobEnv
	Vehicle ruleVehicle `expr:"vehicle"`
}

type ruleJob struct {
	ID      int     `expr:"id"`
	Ship    string  `expr:"ship"`
	Number  int     `expr:"number"`
	Loading bool    `expr:"loading"`
	Twin    bool    `expr:"twin"`
	Stack   int     `expr:"stack"`
	DriveS  float64 `expr:"drive_s"`
	PickupS float64 `expr:"pickup_s"`
	WaitedS float64 `expr:"waited_s"`
}

type ruleCrane struct {
	Number int     `expr:"number"`
	ReadyS float64 `expr:"ready_s"`
	Queued int     `expr:"queued"`
}

type ruleVehicle struct {
	Number      int     `expr:"number"`
	FreeS       float64 `expr:"free_s"`
	EmptyDriveS float64 `expr:"empty_drive_s"`
	ArrivesS    float64 `expr:"arrives_s"`
	SlackS      float64 `expr:"slack_s"`
}

// String names the job and the time, for a mistake.
func (e *jobEnv) String() string {
	return fmt.Sprintf("job %d (container %d of ship %q, Q%d and S%d) at %s",
		e.Job.ID, e.Job.Number, e.Job.Ship, e.Crane.Number, e.Job.Stack, e.Now.Format(time.RFC3339))
}

func jobEnvOf(v *transport.View, job *transport.Job, zone *time.Location) jobEnv {
	ahead, pickup := v.Ahead(), v.PlaceOf(job.Job, false)
	return jobEnv{
		Now: v.Now.In(zone),
		Job: ruleJob{
			ID: int(job.Id), Ship: job.Ship, Number: int(job.Number), Loading: job.Loading, Twin: job.Twin, Stack: int(job.Stack) + 1,
			DriveS:  v.Travel(pickup, v.PlaceOf(job.Job, true)).Seconds(),
			PickupS: ahead.Prepared(&v.Layout, job, pickup, v.Now).Sub(v.Now).Seconds(),
			WaitedS: v.Now.Sub(job.Announced).Seconds(),
		},
		Crane: ruleCrane{Number: int(job.Crane) + 1, ReadyS: ahead.Ready[job.Crane].Sub(v.Now).Seconds(), Queued: len(v.Queues[job.Crane])},
	}
}

// vehicleAt is a vehicle as it would come to a job's pickup, after the stops that it has.
func vehicleAt(v *transport.View, vehicle int, job *transport.Job) ruleVehicle {
	ahead, pickup := v.Ahead(), v.PlaceOf(job.Job, false)
	arrives := ahead.Arrives(&v.Layout, vehicle, pickup, v.Now)
	return ruleVehicle{
		Number: vehicle + 1, FreeS: ahead.Vehicles[vehicle].Free.Sub(v.Now).Seconds(),
		EmptyDriveS: v.Travel(ahead.Vehicles[vehicle].Place, pickup).Seconds(), ArrivesS: arrives.Sub(v.Now).Seconds(),
		SlackS: ahead.Prepared(&v.Layout, job, pickup, v.Now).Sub(arrives).Seconds(),
	}
}
