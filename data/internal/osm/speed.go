package osm

import (
	"cmp"
	"strconv"
	"strings"

	"github.com/emplace-geo/emplace/internal/roadfield"
)

// classSpeeds, in km/h, serve where no limit is tagged. docs/models/matrix.md lists them.
var classSpeeds = map[string]float64{
	"motorway": 100, "trunk": 80, "primary": 65, "secondary": 55, "tertiary": 45,
	"motorway_link": 50, "trunk_link": 45, "primary_link": 35, "secondary_link": 30, "tertiary_link": 25,
	"unclassified": 35, "residential": 25, "road": 25, "service": 15, "living_street": 10, "track": 15,
}

// zoneSpeeds, in km/h, stand for limits that are named, as in "FR:rural". They are usual values, not each country's law.
var zoneSpeeds = map[string]float64{
	"walk": 7, "living_street": 10, "bicycle_road": 30, "urban": 50, "rural": 90, "trunk": 100, "expressway": 100, "motorway": 120,
	"nsl_restricted": 30 * roadfield.MilePerHour, "nsl_single": 60 * roadfield.MilePerHour, "nsl_dual": 70 * roadfield.MilePerHour,
}

// speedLimit is in km/h, and 0 where the tag tells none, as with "signals".
func speedLimit(text, highway string) float64 {
	if text == "" {
		return 0
	}
	text, _, _ = strings.Cut(text, ";")
	if number, unit, ok := roadfield.ParseSpeed(text); ok && number > 0 {
		return number * cmp.Or(unit, 1)
	}
	if text == "none" && highway == "motorway" {
		// At the speed of its class it would be slower than a stretch with a limit.
		const unlimited = 130
		return unlimited
	}
	country, zone, named := strings.Cut(text, ":")
	if !named {
		return zoneSpeeds[text]
	}
	// A zone may hold its number: "DE:zone30", "DE:zone:30" or "DE:30".
	number, err := strconv.ParseUint(strings.TrimPrefix(strings.TrimPrefix(zone, "zone"), ":"), 10, 8)
	switch {
	case err != nil:
		return zoneSpeeds[zone]
	case country == "GB" || country == "UK" || country == "US":
		return float64(number) * roadfield.MilePerHour
	}
	return float64(number)
}
