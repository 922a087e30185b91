package osm

import (
	"cmp"
	"slices"
	"strings"
)

// profile is what a way is to a car. Arrays of two are along the way, then against it.
type profile struct {
	highway, name string
	open          [2]bool
	// speed is in km/h.
	speed [2]float64
	// oddOneWay is set if the oneway tag has a value that is not known.
	oddOneWay bool
}

// Each list of keys runs from the most specific to the most general.
var (
	accessKeys    = []string{"motorcar", "motor_vehicle", "vehicle", "access"}
	directionKeys = [2][]string{
		{"motorcar:forward", "motorcar", "motor_vehicle:forward", "motor_vehicle", "vehicle:forward", "vehicle", "access:forward", "access"},
		{"motorcar:backward", "motorcar", "motor_vehicle:backward", "motor_vehicle", "vehicle:backward", "vehicle", "access:backward", "access"},
	}
	limitKeys = [2]string{"maxspeed:forward", "maxspeed:backward"}
)

var closedValues = []string{
	"no", "private", "permit", "residents", "employees", "agricultural", "forestry", "delivery",
	"emergency", "military", "psv", "bus", "taxi", "hov", "disabled",
}

// accessOf is the value of the first key that tells anything.
func accessOf(t tags, keys []string) string {
	for _, key := range keys {
		if value := t.get(key); value != "" && value != "unknown" {
			return value
		}
	}
	return ""
}

// denies reports whether an access value, or each of a list of them, shuts out an ordinary car.
func denies(access string) bool {
	for value := range strings.SplitSeq(access, ";") {
		if !slices.Contains(closedValues, strings.TrimSpace(value)) {
			return false
		}
	}
	return true
}

func carProfile(t tags) (p profile, ok bool) {
	p.highway = t.get("highway")
	usual, ok := classSpeeds[p.highway]
	if !ok || t.get("area") == "yes" || t.get("service") == "emergency_access" ||
		t.get("impassable") == "yes" || t.get("smoothness") == "impassable" ||
		p.highway == "track" && accessOf(t, accessKeys[:2]) == "" {
		return p, false
	}
	p.name = strings.ToValidUTF8(t.get("name", "ref"), "\uFFFD")
	switch oneWay := t.get("oneway:motorcar", "oneway:motor_vehicle", "oneway:vehicle", "oneway"); oneWay {
	case "yes", "true", "1":
		p.open = [2]bool{true, false}
	case "-1", "reverse":
		p.open = [2]bool{false, true}
	case "no", "false", "0", "alternating":
		p.open = [2]bool{true, true}
	case "reversible":
		// Its direction depends on the hour.
	default:
		junction := t.get("junction")
		p.oddOneWay = oneWay != ""
		p.open = [2]bool{true, p.highway != "motorway" && junction != "roundabout" && junction != "circular"}
	}
	for direction := range p.open {
		if denies(accessOf(t, directionKeys[direction])) {
			p.open[direction] = false
		}
		p.speed[direction] = cmp.Or(speedLimit(t.get(limitKeys[direction]), p.highway), speedLimit(t.get("maxspeed"), p.highway), usual)
	}
	return p, p.open[0] || p.open[1]
}

// passableBarriers let a car through unless their tags say not. OpenStreetMap takes any other barrier as closed.
var passableBarriers = []string{
	"gate", "lift_gate", "swing_gate", "sliding_gate", "sliding_beam", "bump_gate", "hampshire_gate", "sally_port", "entrance", "arch",
	"toll_booth", "border_control", "checkpoint", "cattle_grid", "height_restrictor", "spikes", "kerb",
}

// stopsCars reports whether a node is a barrier that a car cannot pass.
func stopsCars(t tags) bool {
	barrier := t.get("barrier")
	if barrier == "" || barrier == "no" {
		return false
	}
	if access := accessOf(t, accessKeys); access != "" {
		return denies(access)
	}
	if t.get("locked") == "yes" || barrier == "kerb" && t.get("kerb") == "raised" {
		return true
	}
	return !slices.Contains(passableBarriers, barrier) && t.get("bollard") != "rising"
}

// turnRule is how a relation restricts the turns of cars, such as "no_left_turn" or "only_straight_on", or else "".
func turnRule(t tags) string {
	mode, isRule := strings.CutPrefix(t.get("type"), "restriction")
	if !isRule {
		return ""
	}
	for vehicle := range strings.SplitSeq(t.get("except"), ";") {
		if slices.Contains(accessKeys, strings.TrimSpace(vehicle)) {
			return ""
		}
	}
	rule := t.get("restriction:motorcar", "restriction:motor_vehicle", "restriction:vehicle")
	if rule == "" && (mode == "" || slices.Contains(accessKeys, strings.TrimPrefix(mode, ":"))) {
		rule = t.get("restriction")
	}
	if !strings.HasPrefix(rule, "only_") && !strings.HasPrefix(rule, "no_") || strings.HasSuffix(rule, "_on_red") {
		return ""
	}
	return rule
}
