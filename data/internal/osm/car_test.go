package osm

import (
	"strings"
	"testing"
)

func TestCarProfile(t *testing.T) {
	mph := 1.609344
	// Each case gives the speeds along and against the way, with 0 for closed.
	for text, want := range map[string][2]float64{
		"highway=residential": {25, 25},
		"highway=footway":     {},
		"building=yes":        {},

		"highway=construction":                                  {},
		"highway=service,area=yes":                              {},
		"highway=service,service=emergency_access":              {},
		"highway=track":                                         {},
		"highway=track,motor_vehicle=yes":                       {15, 15},
		"highway=track,motor_vehicle=forestry":                  {},
		"highway=track,motor_vehicle=unknown":                   {},
		"highway=service,access=no,motorcar=unknown":            {},
		"highway=service,access=unknown":                        {15, 15},
		"highway=service,motor_vehicle=residents":               {},
		"highway=service,smoothness=impassable":                 {},
		"highway=service,impassable=yes":                        {},
		"highway=service,access=private":                        {},
		"highway=service,access=destination":                    {15, 15},
		"highway=service,access=no,motorcar=yes":                {15, 15},
		"highway=service,access=yes,vehicle=no":                 {},
		"highway=service,access=bus; taxi":                      {},
		"highway=service,access=delivery;customers":             {15, 15},
		"highway=service,motor_vehicle:forward=no":              {0, 15},
		"highway=service,motorcar=yes,access:forward=no":        {15, 15},
		"highway=service,vehicle=no,motor_vehicle:backward=yes": {0, 15},

		"highway=primary,oneway=yes":                    {65, 0},
		"highway=primary,oneway=-1":                     {0, 65},
		"highway=primary,oneway=reversible":             {},
		"highway=primary,oneway=alternating":            {65, 65},
		"highway=primary,oneway=yes,oneway:motorcar=no": {65, 65},
		"highway=primary,oneway:vehicle=yes":            {65, 0},
		"highway=primary,oneway:bicycle=yes":            {65, 65},
		"highway=primary,junction=roundabout":           {65, 0},
		"highway=primary,junction=circular":             {65, 0},
		"highway=motorway":                              {100, 0},
		"highway=motorway,oneway=no":                    {100, 100},

		"highway=primary,maxspeed=70":                      {70, 70},
		"highway=primary,maxspeed=35 mph":                  {35 * mph, 35 * mph},
		"highway=primary,maxspeed=35mph":                   {35 * mph, 35 * mph},
		"highway=primary,maxspeed=50;30":                   {50, 50},
		"highway=primary,maxspeed=70,maxspeed:backward=40": {70, 40},
		"highway=primary,maxspeed=RO:urban":                {50, 50},
		"highway=tertiary,maxspeed=RO:rural":               {90, 90},
		"highway=primary,maxspeed=DE:zone30":               {30, 30},
		"highway=primary,maxspeed=DE:zone:30":              {30, 30},
		"highway=primary,maxspeed=GB:zone20":               {20 * mph, 20 * mph},
		"highway=primary,maxspeed=GB:nsl_single":           {60 * mph, 60 * mph},
		"highway=primary,maxspeed=XX:other":                {65, 65},
		"highway=motorway,maxspeed=none":                   {130, 0},
		"highway=primary,maxspeed=walk":                    {7, 7},
		"highway=primary,maxspeed=none":                    {65, 65},
		"highway=primary,maxspeed=signals":                 {65, 65},
		"highway=primary,maxspeed=0":                       {65, 65},
	} {
		var got [2]float64
		p, ok := carProfile(parseTags(text))
		for direction, open := range p.open {
			if ok && open {
				got[direction] = p.speed[direction]
			}
		}
		if got != want || ok != (want != [2]float64{}) {
			t.Errorf("%s: got %v, want %v", text, got, want)
		}
	}
}

func TestBarriers(t *testing.T) {
	for text, want := range map[string]bool{
		"barrier=bollard": true, "barrier=bollard,motorcar=yes": false, "barrier=bollard,bollard=rising": false,
		"barrier=gate": false, "barrier=gate,access=private": true, "barrier=toll_booth": false, "highway=crossing,access=no": false,
		"barrier=yes": true, "barrier=guard_rail": true, "barrier=planter": true, "barrier=sump_buster": true, "barrier=bollard,access=unknown": true,
		"barrier=gate,locked=yes": true, "barrier=gate,locked=yes,motor_vehicle=yes": false, "barrier=lift_gate": false,
		"barrier=kerb": false, "barrier=kerb,kerb=raised": true,
	} {
		if got := stopsCars(parseTags(text)); got != want {
			t.Errorf("%s: stops cars is %v", text, got)
		}
	}
}

func TestTurnRules(t *testing.T) {
	for text, want := range map[string]string{
		"type=restriction,restriction=no_left_turn":                        "no",
		"type=restriction,restriction=only_straight_on":                    "only",
		"type=restriction,restriction=no_left_turn,except=bicycle;psv":     "no",
		"type=restriction,restriction=no_left_turn,except=psv;motorcar":    "",
		"type=restriction,restriction:motorcar=no_u_turn":                  "no",
		"type=restriction,restriction:hgv=no_u_turn":                       "",
		"type=restriction:hgv,restriction=no_u_turn":                       "",
		"type=restriction,restriction=no_right_turn_on_red":                "",
		"type=restriction:motor_vehicle,restriction=no_u_turn":             "no",
		"type=restriction,restriction=no_u_turn,restriction:motorcar=none": "",
		"type=route,restriction=no_u_turn":                                 "",
	} {
		if got, _, _ := strings.Cut(turnRule(parseTags(text)), "_"); got != want {
			t.Errorf("%s: got %q, want %q", text, got, want)
		}
	}
}
