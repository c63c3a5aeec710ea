package wire

import (
	"unicode/utf8"

	"google.golang.org/protobuf/encoding/protowire"

	pb "github.com/quaytwin/quaytwin/proto"
)

// These are the frequent messages of a terminal with a yard. They are here for speed alone.
const (
	slotWantedTopic     = "quaytwin.v1.SlotWanted"
	slotOrderTopic      = "quaytwin.v1.SlotOrder"
	yardMoveTopic       = "quaytwin.v1.YardMove"
	atYardCraneTopic    = "quaytwin.v1.AtYardCrane"
	yardCraneReadyTopic = "quaytwin.v1.YardCraneReady"
	truckWantedTopic    = "quaytwin.v1.TruckWanted"
	truckInsideTopic    = "quaytwin.v1.TruckInside"
	truckServedTopic    = "quaytwin.v1.TruckServed"
	truckLeftTopic      = "quaytwin.v1.TruckLeft"
)

func appendOfYard(w fieldWriter, topic string, body any) (_ fieldWriter, ok bool) {
	switch m := body.(type) {
	case *pb.SlotWanted:
		if topic == slotWantedTopic && plain(m) {
			return appendContainer(w, m.Container)
		}
	case *pb.SlotOrder:
		if topic == slotOrderTopic && plain(m) {
			return w.int(1, m.Container).int32(2, m.Pile), true
		}
	case *pb.YardMove:
		if topic == yardMoveTopic && plain(m) && m.Details == nil {
			return w.int(1, m.Container).int32(2, int32(m.Kind)).int32(3, m.Pile).int32(4, m.Tier).int32(5, m.Crane), true
		}
	case *pb.AtYardCrane:
		if topic == atYardCraneTopic && plain(m) {
			return w.int(1, m.Job).int(2, m.Container).bool(3, m.Gone), true
		}
	case *pb.YardCraneReady:
		if topic == yardCraneReadyTopic && plain(m) {
			return w.int(1, m.Job).int(2, m.Began).int(3, m.Transfer), true
		}
	}
	return appendOfGate(w, topic, body)
}

func appendOfGate(w fieldWriter, topic string, body any) (_ fieldWriter, ok bool) {
	switch m := body.(type) {
	case *pb.TruckWanted:
		if topic == truckWantedTopic && plain(m) {
			return w.int(1, m.Container).bool(2, m.Pickup).int(3, m.Time).int(4, m.Latest).bool(5, m.Exact).bool(6, m.Booked).bool(7, m.OffRoad), true
		}
	case *pb.TruckInside:
		if topic == truckInsideTopic && plain(m) {
			return w.int(1, m.Visit).int(2, m.Brings).int(3, m.Takes), true
		}
	case *pb.TruckServed:
		if topic == truckServedTopic && plain(m) {
			return w.int(1, m.Visit), true
		}
	case *pb.TruckLeft:
		if topic == truckLeftTopic && plain(m) {
			return w.int(1, m.Visit).int(2, m.Arrived).int(3, m.CheckedIn).int(4, m.Served).int(5, m.CheckedOut).
				int32(6, m.LaneIn).int32(7, m.LaneOut).bool(8, m.OffRoad), true
		}
	}
	return w, false
}

func appendContainer(w fieldWriter, c *pb.Container) (_ fieldWriter, ok bool) {
	if !plain(c) || !utf8.ValidString(c.FromShip) || !utf8.ValidString(c.ToShip) || !utf8.ValidString(c.Name) {
		return w, false
	}
	var room [128]byte
	fields := fieldWriter(room[:0]).int(1, c.Id).bool(2, c.Forty).int32(3, int32(c.Area)).text(4, c.FromShip).text(5, c.ToShip).
		int32(6, c.Port).int32(7, c.WeightClass).text(8, c.Name).int(9, c.Since)
	return protowire.AppendBytes(append(w, tag(1, protowire.BytesType)), fields), true
}

// ofYard gives nil for a topic that is none of these.
func (r *fieldReader) ofYard(topic string) any {
	switch topic {
	case slotWantedTopic:
		return r.slotWanted()
	case slotOrderTopic:
		return &pb.SlotOrder{Container: r.int(1), Pile: r.int32(2)}
	case yardMoveTopic:
		return &pb.YardMove{Container: r.int(1), Kind: pb.YardMoveKind(r.int32(2)), Pile: r.int32(3), Tier: r.int32(4), Crane: r.int32(5)}
	case atYardCraneTopic:
		return &pb.AtYardCrane{Job: r.int(1), Container: r.int(2), Gone: r.bool(3)}
	case yardCraneReadyTopic:
		return &pb.YardCraneReady{Job: r.int(1), Began: r.int(2), Transfer: r.int(3)}
	case truckWantedTopic:
		return &pb.TruckWanted{Container: r.int(1), Pickup: r.bool(2), Time: r.int(3), Latest: r.int(4), Exact: r.bool(5), Booked: r.bool(6), OffRoad: r.bool(7)}
	case truckInsideTopic:
		return &pb.TruckInside{Visit: r.int(1), Brings: r.int(2), Takes: r.int(3)}
	case truckServedTopic:
		return &pb.TruckServed{Visit: r.int(1)}
	case truckLeftTopic:
		return &pb.TruckLeft{
			Visit: r.int(1), Arrived: r.int(2), CheckedIn: r.int(3), Served: r.int(4), CheckedOut: r.int(5),
			LaneIn: r.int32(6), LaneOut: r.int32(7), OffRoad: r.bool(8),
		}
	}
	return nil
}

func (r *fieldReader) slotWanted() *pb.SlotWanted {
	r.failed = !r.at(1, protowire.BytesType)
	c := fieldReader{data: r.bytes(1)}
	wanted := &pb.SlotWanted{Container: &pb.Container{
		Id: c.int(1), Forty: c.bool(2), Area: pb.YardArea(c.int32(3)), FromShip: c.text(4), ToShip: c.text(5),
		Port: c.int32(6), WeightClass: c.int32(7), Name: c.text(8), Since: c.int(9),
	}}
	r.failed = r.failed || !c.whole()
	return wanted
}
