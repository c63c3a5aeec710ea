openapi: 3.0.3
info:
  title: quaytwin dashboard
  version: "1"
  description: |
    The routes of `quaytwin serve`. Any of them may be refused:

    | Status | When |
    |---|---|
    | 401 | The server has a token, and the request lacks it |
    | 403 | The request comes from another site's page |
    | 413 | The body is over 1 MiB |
    | 421 | The Host header is not one of the server's names |
    | 429 | The client makes over 200 requests a second, after a burst of 400; see Retry-After |
    | 503 | Four other pages kept the server busy for 15 s; see Retry-After |

    A refusal is JSON, or a page where the request accepts text/html.
security: [{}, {token: []}, {cookie: []}]

paths:
  /:
    get:
      summary: Go to the live page where there is one, and else to the results
      responses:
        "303": {description: The page to start from}
        default: {$ref: "#/components/responses/Failure"}
  /results:
    get:
      summary: The list of results, newest first
      parameters:
        - {name: q, in: query, description: Words that must all be found, schema: {type: string}}
        - {name: kind, in: query, schema: {type: string, enum: [run, validation, study, plan, InfluxDB]}}
        - {name: page, in: query, description: Of 50 results each, schema: {type: integer, minimum: 1}}
      responses:
        "200": {$ref: "#/components/responses/Page"}
        default: {$ref: "#/components/responses/Failure"}
  /results/{id}:
    get:
      summary: The page of a run, a validation, a study or a plan
      description: A folder that is damaged or has no result yet gives 409, and an InfluxDB that fails 502.
      parameters:
        - $ref: "#/components/parameters/result"
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/until"
        - $ref: "#/components/parameters/ship"
        - {name: view, in: query, description: Shows a validation as a run, schema: {type: string, enum: [run]}}
      responses:
        "200": {$ref: "#/components/responses/Page"}
        default: {$ref: "#/components/responses/Failure"}
  /results/{id}/{file}:
    get:
      summary: A file of a result, as a download
      parameters:
        - $ref: "#/components/parameters/result"
        - name: file
          in: path
          required: true
          schema: {type: string, enum: [pairs.csv, finishes.csv, calls.csv, decisions.csv, moves.csv, results.csv, report.html]}
      responses:
        "200": {description: The file, content: {text/csv: {}, application/octet-stream: {}}}
        default: {$ref: "#/components/responses/Failure"}
  /compare:
    get:
      summary: Two runs side by side, or with fewer the form that chooses them
      parameters:
        - {name: run, in: query, description: Their ids, schema: {type: array, maxItems: 2, items: {type: string}}}
        - $ref: "#/components/parameters/from"
        - $ref: "#/components/parameters/until"
        - $ref: "#/components/parameters/ship"
      responses:
        "200": {$ref: "#/components/responses/Page"}
        default: {$ref: "#/components/responses/Failure"}
  /sign-in:
    get:
      summary: The form that asks for the token
      security: []
      responses:
        "200": {$ref: "#/components/responses/Page"}
        "303": {description: The server has no token}
        default: {$ref: "#/components/responses/Failure"}
    post:
      summary: Exchange the token for a cookie
      security: []
      requestBody:
        required: true
        content:
          application/x-www-form-urlencoded:
            schema: {type: object, required: [token], properties: {token: {type: string, format: password}}}
      responses:
        "303": {description: The cookie is set}
        default: {$ref: "#/components/responses/Failure"}
  /static/{name}:
    get:
      summary: A style sheet, script or icon that is built into the binary
      security: []
      parameters:
        - {name: name, in: path, required: true, schema: {type: string}}
      responses:
        "200": {description: The file}
        default: {$ref: "#/components/responses/Failure"}
  /openapi.yaml:
    get:
      summary: This description
      responses:
        "200": {description: The description, content: {application/yaml: {}}}
        default: {$ref: "#/components/responses/Failure"}
  /healthz:
    get:
      summary: Whether the server can do its job. It needs no token.
      security: []
      responses:
        "200": {description: It can, content: {application/json: {schema: {type: object, properties: {status: {type: string, enum: [ok]}}}}}}
        "503": {$ref: "#/components/responses/Failure"}
        default: {$ref: "#/components/responses/Failure"}
  /metrics:
    get:
      summary: Metrics for Prometheus
      responses:
        "200": {description: The metrics, content: {text/plain: {}}}
        default: {$ref: "#/components/responses/Failure"}
  /live:
    get:
      summary: The live page. This route and those below are there only with --live.
      responses:
        "200": {$ref: "#/components/responses/Page"}
        default: {$ref: "#/components/responses/Failure"}
  /live/updates:
    get:
      summary: Server-sent events for the live page, which are not meant for other programs
      responses:
        "200": {description: A stream. At most 100 are open at once., content: {text/event-stream: {}}}
        default: {$ref: "#/components/responses/Failure"}
  /live/forecast.csv:
    get:
      summary: The latest forecast, with a row for each ship
      responses:
        "200": {description: The table, content: {text/csv: {}}}
        default: {$ref: "#/components/responses/Failure"}
  /live/call:
    get:
      summary: The page of one call, with its events and forecasts
      parameters: [{$ref: "#/components/parameters/call"}]
      responses:
        "200": {$ref: "#/components/responses/Page"}
        default: {$ref: "#/components/responses/Failure"}
  /live/what-if:
    get:
      summary: The form of a what-if, and a result
      parameters: [{name: result, in: query, description: The id of a what-if, schema: {type: string}}]
      responses:
        "200": {$ref: "#/components/responses/Page"}
        default: {$ref: "#/components/responses/Failure"}
    post:
      summary: Run the form's what-if
      description: >-
        The field changes may hold the changes so far, as JSON. Then undo takes back one of them, such as crane or pins.0,
        or add names a list to which the fields LIST.KEY add an item.
      requestBody:
        required: true
        content: {application/x-www-form-urlencoded: {schema: {$ref: "#/components/schemas/Change"}}}
      responses:
        "303": {description: The page of the result}
        default: {$ref: "#/components/responses/Failure"}
  /live/what-if/{id}/plan.csv:
    get:
      summary: One of the last 20 what-ifs as a berth plan, which the policy as-planned runs
      parameters: [{$ref: "#/components/parameters/whatIf"}]
      responses:
        "200": {description: A call log with the planned columns, content: {text/csv: {}}}
        default: {$ref: "#/components/responses/Failure"}
  /live/what-if/{id}/save:
    post:
      summary: Save a what-if from its page
      parameters: [{$ref: "#/components/parameters/whatIf"}]
      responses:
        "303": {description: The page of the result}
        default: {$ref: "#/components/responses/Failure"}
  /api/events:
    post:
      summary: Report events from the field
      description: All are taken or none, and they are on disk before the answer. A 503 means that none is.
      parameters:
        - {name: wait, in: query, description: "Answers only once the forecast has them, or after 90 s", schema: {type: boolean}}
      requestBody:
        required: true
        content:
          application/json:
            schema:
              oneOf:
                - $ref: "#/components/schemas/Event"
                - {type: array, maxItems: 1000, items: {$ref: "#/components/schemas/Event"}}
      responses:
        "200":
          description: What became of each event
          content:
            application/json:
              schema:
                type: object
                required: [outcomes]
                properties:
                  outcomes: {type: array, items: {type: string, enum: [added, corrected, repeated, outdated]}}
                  troubles: {type: array, description: "With wait, why there is no new forecast", items: {type: string}}
        default: {$ref: "#/components/responses/Failure"}
  /events:
    post:
      summary: Report events in the form of DCSA Port Call 2.0
      description: >-
        The standard describes the body, and docs/reference/live.md what is read from it. An event with a mistake is left out with
        an ERROR, and the others are taken. A 400 means that none is.
      parameters: [{name: API-Version, in: header, schema: {type: string, example: 2.0.0}}]
      requestBody:
        required: true
        content:
          application/json:
            schema: {type: object, required: [events], properties: {events: {type: array, maxItems: 1000, items: {type: object}}}}
      responses:
        "200": {$ref: "#/components/responses/Feedback"}
        "400": {$ref: "#/components/responses/Feedback"}
        default: {$ref: "#/components/responses/Failure"}
  /api/state:
    get:
      summary: The terminal as every acknowledged event tells it
      responses:
        "200":
          description: The calls that are expected, in port or gone within 7 days, and the outages of those days
          content:
            application/json:
              schema:
                type: object
                required: [ships, outages]
                properties:
                  now: {$ref: "#/components/schemas/Time"}
                  ships: {type: array, items: {$ref: "#/components/schemas/Ship"}}
                  outages: {type: array, items: {$ref: "#/components/schemas/Outage"}}
        default: {$ref: "#/components/responses/Failure"}
  /api/live:
    get:
      summary: What the live page shows
      responses:
        "200": {description: The latest view, content: {application/json: {schema: {$ref: "#/components/schemas/View"}}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/backup:
    get:
      summary: The live store at one moment, as a gzipped tar archive of its files
      responses:
        "200": {description: The archive, content: {application/gzip: {}}}
        default: {$ref: "#/components/responses/Failure"}
  /api/call:
    get:
      summary: Any call, however old, with its events and the forecasts that were kept
      parameters: [{$ref: "#/components/parameters/call"}]
      responses:
        "200":
          description: The call
          content:
            application/json:
              schema:
                allOf:
                  - $ref: "#/components/schemas/Ship"
                  - type: object
                    properties:
                      events: {type: array, items: {$ref: "#/components/schemas/Event"}}
                      forecasts: {type: array, nullable: true, items: {$ref: "#/components/schemas/ShipForecast"}}
        default: {$ref: "#/components/responses/Failure"}
  /api/what-if:
    post:
      summary: Forecast from now with and without a change
      description: One runs at a time, and another gets 429. One that fails, or takes over 90 s, gets 422.
      requestBody:
        required: true
        content: {application/json: {schema: {$ref: "#/components/schemas/Change"}}}
      responses:
        "200": {$ref: "#/components/responses/WhatIf"}
        default: {$ref: "#/components/responses/Failure"}
  /api/what-if/{id}/save:
    post:
      summary: Save one of the last 20 what-ifs as a scenario, in the runs folder
      parameters: [{$ref: "#/components/parameters/whatIf"}]
      responses:
        "200": {$ref: "#/components/responses/WhatIf"}
        default: {$ref: "#/components/responses/Failure"}

components:
  parameters:
    result: {name: id, in: path, required: true, description: As in the links of /results, schema: {type: string}}
    from:
      name: from
      in: query
      description: The start of what is drawn and listed. Without an offset it is in the terminal's time zone.
      schema: {type: string, example: "2025-03-01T06:00"}
    until: {name: until, in: query, description: The end of what is drawn and listed, schema: {type: string, example: "2025-03-08"}}
    ship: {name: ship, in: query, description: Lists only the calls and decisions of this ship or call id, schema: {type: string}}
    call: {name: id, in: query, required: true, description: The id of a call, schema: {type: string}}
    whatIf: {name: id, in: path, required: true, description: The id of a what-if, schema: {type: string}}
  securitySchemes:
    token: {type: http, scheme: bearer, description: The value of QUAYTWIN_TOKEN}
    cookie: {type: apiKey, in: cookie, name: quaytwin, description: Set by /sign-in}
  responses:
    Page:
      description: A page
      content: {text/html: {}}
    Failure:
      description: What is wrong
      content:
        application/json: {schema: {$ref: "#/components/schemas/Failure"}}
        text/html: {}
    Feedback:
      description: What was wrong, left out or assumed
      content:
        application/json:
          schema:
            type: object
            required: [feedbackElements]
            properties:
              feedbackElements:
                type: array
                items:
                  type: object
                  properties:
                    severity: {type: string, enum: [ERROR, WARN, INFO]}
                    message: {type: string}
                    propertyPath: {type: string}
    WhatIf:
      description: The two forecasts
      content:
        application/json:
          schema:
            type: object
            required: [id, change, words, before, after, cost_difference, cost_margin]
            properties:
              id: {type: string}
              change: {$ref: "#/components/schemas/Change"}
              words: {type: string}
              before: {$ref: "#/components/schemas/Forecast"}
              after: {$ref: "#/components/schemas/Forecast"}
              conflicts:
                type: array
                description: What was asked and could not be kept
                items:
                  type: object
                  required: [call, kind, words]
                  properties:
                    call: {type: string}
                    kind: {type: string, enum: [past, before_arrival, closure, overlap, in_the_way, missed, gangs]}
                    with: {type: string, description: The call that is in the way}
                    words: {type: string}
              cost_difference: {type: number, description: After minus before}
              cost_margin: {type: number, description: Half the width of its 95% interval}
              figures:
                type: array
                description: The figures that components declare, as means over the replications
                items:
                  type: object
                  required: [key, label, group, before, after, difference, margin]
                  properties:
                    key: {type: string}
                    label: {type: string}
                    unit: {type: string}
                    doc: {type: string}
                    group: {type: string, description: The table of the component}
                    before: {type: number}
                    after: {type: number}
                    difference: {type: number, description: After minus before}
                    margin: {type: number, description: Half the width of its 95% interval}
              saved: {type: string, description: The folder of its scenario}
  schemas:
    Failure:
      type: object
      required: [error]
      properties:
        error: {type: string}
        field: {type: string, description: The parameter or field that is at fault}
    Time: {type: string, format: date-time}
    State: {type: string, enum: [announced, waiting, alongside, departed, cancelled]}
    Event:
      type: object
      description: docs/reference/live.md says which fields each type takes. A time without an offset is in the terminal's zone.
      required: [type, time]
      additionalProperties: false
      properties:
        type: {type: string, enum: [announced, eta_changed, arrived, berthed, work_started, progress, work_ended, departed, cancelled, crane_down, crane_up, tick]}
        time: {type: string, description: When it happened, example: "2025-03-01T06:00:00Z"}
        call: {type: string, maxLength: 200}
        crane: {type: integer, minimum: 1}
        source: {type: string, maxLength: 200, description: Tells apart the reports of one thing by different senders}
        updated: {type: string, description: When this version was issued. The latest version of an event stands.}
        retracted: {type: boolean, description: The event did not happen}
        name: {type: string, maxLength: 200}
        service: {type: string, maxLength: 200}
        eta: {type: string}
        due: {type: string}
        load: {type: number, minimum: 0, maximum: 1000000}
        length_m: {type: number, minimum: 0}
        max_cranes: {type: integer, minimum: 0}
        holds: {type: array, maxItems: 64, items: {type: number, minimum: 0}}
        columns: {type: object, description: Further columns of the scenario's call log}
        plan: {$ref: "#/components/schemas/Plan"}
        berth: {type: string}
        position_m: {type: number, minimum: 0}
        done: {type: number, minimum: 0}
        remaining: {type: number, minimum: 0}
        until: {type: string, description: When the crane is expected back}
    Plan:
      type: object
      description: Where and when the terminal means a ship to lie. In an event it replaces the ship's whole plan, and an empty one clears it.
      additionalProperties: false
      properties:
        berth: {type: string}
        position_m: {type: number, minimum: 0}
        berthing: {type: string}
        departure: {type: string}
        pinned: {type: string, enum: [berth, time, both], description: What the twin's policy must keep}
    Ship:
      type: object
      required: [id, state]
      properties:
        id: {type: string}
        state: {$ref: "#/components/schemas/State"}
        name: {type: string}
        service: {type: string}
        load: {type: number}
        length_m: {type: number}
        max_cranes: {type: integer}
        holds: {type: array, items: {type: number}}
        columns: {type: object}
        plan: {$ref: "#/components/schemas/Plan"}
        eta: {$ref: "#/components/schemas/Time"}
        due: {$ref: "#/components/schemas/Time"}
        arrived: {$ref: "#/components/schemas/Time"}
        berthed: {$ref: "#/components/schemas/Time"}
        departed: {$ref: "#/components/schemas/Time"}
        berth: {type: string}
        position_m: {type: number}
        work_started: {$ref: "#/components/schemas/Time"}
        reported: {type: string, format: date-time, description: The time of done or remaining}
        done: {type: number}
        remaining: {type: number}
        heard: {type: string, format: date-time, description: The time of its last event}
        disputed: {type: boolean, description: It is reported at the quay after its departure}
    Outage:
      type: object
      required: [crane, from]
      properties:
        crane: {type: integer}
        from: {$ref: "#/components/schemas/Time"}
        ended: {$ref: "#/components/schemas/Time"}
        until: {$ref: "#/components/schemas/Time"}
    Band:
      type: object
      required: [p10, expected, p90]
      properties:
        p10: {$ref: "#/components/schemas/Time"}
        expected: {$ref: "#/components/schemas/Time"}
        p90: {$ref: "#/components/schemas/Time"}
    ShipForecast:
      type: object
      required: [id, made, state, berth, arrival, berthing, departure]
      properties:
        id: {type: string}
        made: {$ref: "#/components/schemas/Time"}
        state: {$ref: "#/components/schemas/State"}
        berth: {type: string}
        position_m: {type: number}
        arrival: {$ref: "#/components/schemas/Time"}
        berthing: {$ref: "#/components/schemas/Band"}
        departure: {$ref: "#/components/schemas/Band"}
        load: {type: number}
        length_m: {type: number}
        done: {type: number, description: The estimate of the load that is done}
        own_pace: {type: number, description: "How many times as long as expected its work takes, by its reports of progress"}
        cranes: {type: integer, description: What the policy first gives the ship}
        reason: {type: string, description: Why the policy berths it there and then}
        plan: {$ref: "#/components/schemas/Plan"}
    SideScore:
      type: object
      required: [mae_h, bias_h, closer]
      properties:
        mae_h: {type: number}
        bias_h: {type: number}
        closer: {type: integer, description: The pairs in which this side was nearer by a minute or more}
    Forecast:
      type: object
      required: [made, policy, cost, ships, decisions]
      properties:
        made: {$ref: "#/components/schemas/Time"}
        policy: {type: string}
        cost: {type: number}
        ships: {type: array, items: {$ref: "#/components/schemas/ShipForecast"}}
        decisions: {type: array, description: "The first 50, as in decisions.jsonl", items: {type: object}}
        learnt: {$ref: "#/components/schemas/Learnt"}
    Learnt:
      type: object
      description: How the terminal now differs from its scenario
      required: [pace, delays]
      properties:
        pace:
          type: object
          properties:
            calls: {type: integer, description: The stays that it is learnt from}
            factor: {type: number, description: 1.2 where stays are a fifth longer than in the scenario}
            by_service: {type: object, additionalProperties: {type: number}}
        delays:
          type: object
          properties:
            calls: {type: integer, description: The waits that they are learnt from}
            used: {type: boolean, description: They are added to the forecasts}
            twin_error_h: {type: number, description: The recent mean error of waits without them}
            corrected_error_h: {type: number, description: The same with them}
            median_h: {type: number, description: How much longer than in the twin ships have lately waited}
    View:
      type: object
      required: [version, run, clock, calls, outages, alarms, scores, doubts, troubles]
      properties:
        version: {type: integer, description: Counts the views since the server started}
        run: {type: string, description: The run tag of the shadow's points}
        clock: {type: string, enum: [wall, events]}
        now: {$ref: "#/components/schemas/Time"}
        heard: {$ref: "#/components/schemas/Time"}
        calls:
          type: array
          items:
            allOf:
              - $ref: "#/components/schemas/Ship"
              - type: object
                properties:
                  twin: {$ref: "#/components/schemas/ShipForecast"}
                  at_berthing: {$ref: "#/components/schemas/ShipForecast"}
        outages: {type: array, items: {$ref: "#/components/schemas/Outage"}}
        forecast: {$ref: "#/components/schemas/Forecast"}
        alarms:
          type: array
          items:
            type: object
            required: [name, severity, when, since]
            properties:
              name: {type: string}
              severity: {type: string, enum: [warning, critical]}
              when: {type: string}
              call: {type: string}
              since: {$ref: "#/components/schemas/Time"}
        scores:
          type: array
          items:
            type: object
            required: [of, made, "n", mae_h, bias_h, in_band, band_h]
            properties:
              of: {type: string, enum: [berthing, departure]}
              made: {type: string, enum: [announcement, arrival, berthing, any]}
              "n": {type: integer}
              mae_h: {type: number}
              bias_h: {type: number, description: Forecast minus truth}
              in_band: {type: number, description: From 0 to 1}
              band_h: {type: number, description: The band's mean width}
              against_plan:
                type: object
                description: The forecasts beside which the terminal had a planned time, each paired with that time as it then stood
                required: ["n", twin, plan]
                properties:
                  "n": {type: integer}
                  twin: {$ref: "#/components/schemas/SideScore"}
                  plan: {$ref: "#/components/schemas/SideScore"}
        doubts: {type: array, description: Where the events contradict each other or the scenario, items: {type: string}}
        warning: {type: string, description: That the store is new and there are others beside it}
        troubles: {type: array, items: {type: string}}
        sources:
          type: array
          description: The places from which the shadow fetches events, such as a watched export
          items:
            type: object
            required: [name]
            properties:
              name: {type: string}
              as_of: {type: string, format: date-time, description: When its last usable data was written}
              trouble: {type: string, description: "Why its newest data is not used, or only in part"}
    Change:
      type: object
      description: Any of these together. A crane, a berth and a call each come with their hours.
      additionalProperties: false
      properties:
        policy: {type: string, description: "The name of a built-in policy or of one of the scenario's, with no settings"}
        crane: {type: integer, minimum: 1}
        crane_h: {type: number, minimum: 0.01, maximum: 336}
        berth: {type: string}
        berth_h: {type: number, minimum: 0.01, maximum: 336}
        call: {type: string}
        call_h: {type: number, minimum: 0.01, maximum: 336}
        gangs: {type: integer, minimum: 1, description: "Those on duty, where the scenario has shifts"}
        pins:
          type: array
          maxItems: 100
          items:
            type: object
            required: [call]
            properties: {call: {type: string}, berth: {type: string}, position_m: {type: number, minimum: 0}, berthing: {type: string}}
        added:
          type: array
          maxItems: 100
          items:
            type: object
            required: [id, eta]
            properties: {id: {type: string}, name: {type: string}, eta: {type: string}, load: {type: number, minimum: 0}, length_m: {type: number, minimum: 1}}
        workloads:
          type: array
          maxItems: 100
          items:
            type: object
            required: [call]
            properties: {call: {type: string}, load: {type: number, minimum: 0}, gangs: {type: integer, minimum: 1}}
        closures:
          type: array
          maxItems: 100
          items:
            type: object
            required: [to_m, hours]
            properties: {from_m: {type: number, minimum: 0}, to_m: {type: number, minimum: 1}, hours: {type: number, minimum: 0.01, maximum: 336}}
