// Package dcsa turns messages of the DCSA Port Call standard, version 2.0, into field events.
//
// A Reader makes a Report of each message. A message need not say where it is, so the events are
// made from all the reports of a port call together, by Place.Events.
//
// # What each part of a message becomes
//
//   - portCall.portCallID, or else terminalCall.terminalCallID: The call's id. A further visit to the
//     terminal in one port call is PORTCALLID/TERMINALCALLID.
//   - eventUpdatedDateTime, which is needed: updated, and the time of an announcement.
//   - portCallServiceID, with the service's codes: source: so a second berth service is a shift, and
//     the same one again a correction.
//   - vessel, terminalCall: Name, length and service.
//   - movesForecasts: The load: restows, loads and discharges of all carriers, in containers.
//   - ACT of SEA_PASSAGE CMPL, ANCHORAGE STRT or PILOT_BOARDING_PLACE ARRI, unless outbound: arrived.
//   - ACT of BERTH ARRI or ALL_FAST ARRI: berthed, at serviceLocation.locationName if that is one of
//     the berths.
//   - EST or PLN of any of those: The ETA.
//   - ACT of CARGO_OPERATIONS STRT, CMPL: work_started, work_ended.
//   - ACT, PLN of BERTH DEPA: departed; the due time.
//   - isOmitted, of the port call or of our terminal call: cancelled.
//   - isCanceled or isDeclined on a berthing that is still to come: cancelled, unless another is
//     planned for the visit.
//   - isCanceled on an ACT: A retraction.
//
// # Which messages are about our terminal
//
// Without dcsa_port, your port is any in which a message has named your facility, and until then every
// port. Terminals in different ports may share a code, so set both. Without dcsa_facility, a message
// names your terminal by naming one of your berths.
//
//   - Messages of a terminal call: They are about the facility that was last named for it. If that is
//     another, they are left out, its omission and MOVES too.
//   - Messages of a terminal call that never names a facility: They are yours if it has a berth or
//     cargo service, or if no other terminal call of the port call can be yours.
//   - An arrival at the pilot station or the anchorage: It is about the ship's next visit to you, even
//     if it names an earlier visit, or a later one next door. It is left out if the ship berths at
//     another terminal first, or is planned to.
//   - Messages with no terminalCallID: They are about the terminal call of their portCallServiceID, or
//     else the visit at their time.
//
// Visits are in the order of their sequenceNumber, or else of their berthings. The messages are
// stored, and each new one has its port call worked out anew, so their order does not matter. A ship
// may thus be shown as waiting until a later message has it berth next door. Its arrival is then taken
// back, as by a retraction. If two visits change places, so do their ids, and events in our own form
// stay with the id.
package dcsa
