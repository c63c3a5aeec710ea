package dcsa

import "cmp"

// message is the part of the standard's Event that bears on a quay.
type message struct {
	Updated  string `json:"eventUpdatedDateTime"`
	PortCall struct {
		ID      string `json:"portCallID"`
		Port    string `json:"UNLocationCode"`
		Omitted bool   `json:"isOmitted"`
	} `json:"portCall"`
	TerminalCall struct {
		ID          string `json:"terminalCallID"`
		Sequence    int    `json:"sequenceNumber"`
		Omitted     bool   `json:"isOmitted"`
		ServiceName string `json:"carrierServiceName"`
		Service     struct {
			Code string `json:"carrierServiceCode"`
		} `json:"serviceCodeOrReference"`
	} `json:"terminalCall"`
	Service struct {
		ID       string `json:"portCallServiceID"`
		Type     string `json:"portCallServiceTypeCode"`
		Event    string `json:"portCallServiceEventTypeCode"`
		Phase    string `json:"portCallPhaseTypeCode"`
		Canceled bool   `json:"isCanceled"`
		Declined bool   `json:"isDeclined"`
		Location struct {
			Name     string `json:"locationName"`
			Port     string `json:"UNLocationCode"`
			Facility struct {
				Code string `json:"facilityCode"`
			} `json:"facility"`
		} `json:"serviceLocation"`
	} `json:"portCallService"`
	Vessel struct {
		Name   string  `json:"vesselName"`
		Length float64 `json:"lengthOverall"`
		Unit   string  `json:"vesselSizeUnit"`
	} `json:"vessel"`
	Timestamp struct {
		Classifier string `json:"classifierCode"`
		Time       string `json:"serviceDateTime"`
	} `json:"timestamp"`
	Moves []struct {
		Restow    bySize `json:"restowUnits"`
		Load      byType `json:"loadUnits"`
		Discharge byType `json:"dischargeUnits"`
	} `json:"movesForecasts"`
}

// bySize and byType have a total that counts only where its parts are not given.
type bySize struct {
	Total  int `json:"totalUnits"`
	Size20 int `json:"size20Units"`
	Size40 int `json:"size40Units"`
	Size45 int `json:"size45Units"`
}

type byType struct {
	Total      bySize `json:"totalUnits"`
	Laden      bySize `json:"ladenUnits"`
	Empty      bySize `json:"emptyUnits"`
	Reefer     bySize `json:"pluggedReeferUnits"`
	OutOfGauge bySize `json:"outOfGaugeUnits"`
}

func (c bySize) count() int { return cmp.Or(c.Size20+c.Size40+c.Size45, c.Total) }

func (c byType) count() int {
	return cmp.Or(c.Laden.count()+c.Empty.count()+c.Reefer.count()+c.OutOfGauge.count(), c.Total.count())
}

// moves adds up the forecasts of all the carriers on the ship. It is nil where there are none.
func (m *message) moves() *float64 {
	if len(m.Moves) == 0 {
		return nil
	}
	total := 0
	for _, carrier := range m.Moves {
		total += carrier.Restow.count() + carrier.Load.count() + carrier.Discharge.count()
	}
	return new(float64(total))
}
