package instance

// readCordeau reads what follows the counts in the files of Cordeau, Laporte, Legato and Moccia (2005).
func readCordeau(n *numbers, in *Instance) {
	const notAllowed = 0
	for berth := range in.Berths {
		for ship := range in.Ships {
			in.readHandling(n, ship, berth, notAllowed)
		}
	}
	for berth := range in.Berths {
		in.readOpening(n, berth)
		in.readClosing(n, berth)
	}
	in.readArrivals(n)
	in.readDeadlines(n)
	for ship := range in.Ships {
		in.Ships[ship].Weight = 1
	}
}

// readKramer reads what follows the counts in the files of Kramer, Lalla-Ruiz, Iori and Voß (2019).
func readKramer(n *numbers, in *Instance) {
	const notAllowed = 99999
	in.readArrivals(n)
	for berth := range in.Berths {
		in.readOpening(n, berth)
	}
	for ship := range in.Ships {
		for berth := range in.Berths {
			in.readHandling(n, ship, berth, notAllowed)
		}
	}
	for berth := range in.Berths {
		in.readClosing(n, berth)
	}
	in.readDeadlines(n)
	for ship := range in.Ships {
		in.Ships[ship].Weight = n.next(0, largest, "the weight of ship %d", ship+1)
	}
}

func (in *Instance) readHandling(n *numbers, ship, berth, notAllowed int) {
	handling := n.next(min(1, notAllowed), largest, "the handling time of ship %d at berth %d", ship+1, berth+1)
	if handling == notAllowed {
		handling = NotAllowed
	}
	in.Ships[ship].Handling = append(in.Ships[ship].Handling, handling)
}

func (in *Instance) readOpening(n *numbers, berth int) {
	in.Berths[berth].Opens = n.next(0, largest, "the opening time of berth %d", berth+1)
}

func (in *Instance) readClosing(n *numbers, berth int) {
	opens := in.Berths[berth].Opens
	in.Berths[berth].Closes = n.next(opens, largest, "the closing time of berth %d, which opens at %d,", berth+1, opens)
}

func (in *Instance) readArrivals(n *numbers) {
	for ship := range in.Ships {
		in.Ships[ship].Arrival = n.next(0, largest, "the arrival of ship %d", ship+1)
	}
}

func (in *Instance) readDeadlines(n *numbers) {
	for ship := range in.Ships {
		in.Ships[ship].Deadline = n.next(0, largest, "the latest departure of ship %d", ship+1)
	}
}
