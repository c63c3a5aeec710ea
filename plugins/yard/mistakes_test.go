package yard_test

import (
	"strings"
	"testing"
)

func TestImpossibleLayoutsAreRefused(t *testing.T) {
	for settings, want := range map[string]string{
		"blocks = [{ bays = 5, cranes = 3 }]":                                  "a block of 5 bays has room for 2",
		"blocks = [{ count = 900, bays = 900 }]":                               "24300000 slots",
		"blocks = [{ tiers = 99 }]":                                            "must be at most 20",
		"blocks = [{ area = 'reefer' }]":                                       "needs a block for dry containers",
		"blocks = []":                                                          "needs a block for dry containers",
		"blocks = [{ name = 'A' }, { name = 'a' }]":                            `two blocks are called "a"`,
		"blocks = [{ along_m = 0 }, { along_m = 200 }]":                        "block B overlaps block A",
		"start_fill = 0.95":                                                    "the yard is full at 0.9",
		"dwell_days.import = 'uniform(-1, 3)'":                                 "below 0",
		"dwell_days.export = 'lognormal(6.5, 1)'":                              "over a year",
		"move_time = '20s'":                                                    "a part of the move_time of 20s",
		"empty_share = 0.6\nreefer_share = 0.6":                                "add up to 1.2",
		"breakdowns = [{ crane = 'Y13', from = 2025-03-01, duration = '1h' }]": "Y1 to Y12",
	} {
		_, err := try(t, alone+settings, "", "id\na")
		if err == nil || !strings.Contains(err.Error(), want) || !strings.Contains(err.Error(), "port.toml:8") {
			t.Errorf("%s: got %v, want line 8 and %q", settings, err, want)
		}
	}
}

func TestImpossibleTablesAreRefused(t *testing.T) {
	const slots, times = "id,size,block,bay,row,tier\na,20,A,2,1,1\n", "id,in,out,dwell_days\na,2025-03-01 01:00,2025-03-02 01:00,\n"
	for boxes, want := range map[string]string{
		slots + "b,20,A,1,1,2":                         "3: floats: block A, bay 1, row 1 has nothing in tier 1",
		slots + "b,20,a,2,1,1":                         `3: block A, bay 2, row 1, tier 1 is taken by "a" of line 2`,
		slots + "b,40,A,1,1,1":                         `3: block A, bay 1, row 1, tier 1 is taken by "a" of line 2`,
		slots + "b,40,A,1,1,2":                         "3: is a 40 foot container on the 20 foot one of line 2",
		slots + "b,40,A,2,1,2":                         "3: is 40 feet long and in bay 2",
		slots + "a,20,A,1,1,1":                         `3: container "a" is in the yard twice`,
		slots + "b,20,A,3,1,1":                         "3: bay is 3, and block A has the bays 1 to 2",
		slots + "b,20,Z,1,1,1":                         `3: there is no block "Z"`,
		slots + "b,20,A,1,,":                           "3: has a part of a slot",
		slots + "b,30,,,,":                             `3: size is "30"`,
		slots + "---,,,,,":                             "3: has no id",
		slots + ",20,,,,":                              "3: has no id",
		slots + "b,40,,,,\nc,40,,,,":                   "4: does not fit",
		times + "b,2025-03-02 00:00,2025-03-01 00:00,": "3: leaves at 2025-03-01T00:00:00Z, before it comes",
		times + "a,2025-03-01 12:00,,":                 `3: container "a" is in the yard twice: by line 2`,
		times + "b,,,-1":                               "3: dwell_days is -1",
		"id,in,bay,row,tier\na,2025-03-05 00:00,1,1,1": "2: has a slot, and comes after the run begins",
		"id,area\na,frozen":                            `2: area is "frozen"`,
		"id,booked\na,perhaps":                         `2: booked is "perhaps"`,
		"id,out\na,2024-03-01 00:00":                   " all its containers have left before the run begins",
	} {
		_, err := try(t, alone+"blocks = [{ bays = 2, rows = 1, tiers = 2 }]", "", boxes)
		if err == nil || !strings.Contains(err.Error(), "boxes.csv:"+want) {
			t.Errorf("%q: got %v, want %q", boxes, err, want)
		}
	}
}
