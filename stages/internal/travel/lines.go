package travel

import (
	"math"
	"slices"
	"strings"

	"github.com/paulmach/orb"

	"github.com/emplace-geo/emplace/geo"
	"github.com/emplace-geo/emplace/geo/crs"
	"github.com/emplace-geo/emplace/geo/road"
	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/roadfield"
	"github.com/emplace-geo/emplace/internal/suggest"
	"github.com/emplace-geo/emplace/internal/supply"
	"github.com/emplace-geo/emplace/stages"
)

var roadFields = []stages.Field{
	{Name: roadfield.OneWay, Text: true, Optional: true,
		Doc: "`yes`, `true`, `1` or `FT` along the line; `-1`, `reverse` or `TF` against it; `no`, `false`, `0`, `B` or blank for both ways."},
	{Name: roadfield.Speed, Text: true, Optional: true, Doc: "A number in `speed_unit`, or with its own unit, as in `30 mph`."},
	{Name: roadfield.BackSpeed, Text: true, Optional: true, Doc: "The speed against the line's direction, where it differs."},
}

// roadLines is a layer as the router takes it.
type roadLines struct {
	lines []road.Line
	// rows is each line's row; a row with several parts has several lines.
	rows []int
	bans []road.Ban
	// timed is set if every line has a speed.
	timed bool
}

func (t *Travel) readLines(job *stages.Job) (*roadLines, error) {
	_, fromOSM := supply.FindColumn(t.Roads.Source, roadfield.From)
	if fromOSM && job.Plane.CRS == nil {
		return nil, fault.Studyf("%s is from OpenStreetMap, and crs: none would measure it in degrees; remove `crs`", t.Roads.Name)
	}
	open, err := directions(&t.Roads)
	if err != nil {
		return nil, err
	}
	speeds, timed, err := t.speeds(job, open, fromOSM)
	if err != nil {
		return nil, err
	}
	move, err := toGraph(job, t.Roads.Source.CRS)
	if err != nil {
		return nil, fault.Dataf("%s: %w", t.Roads.Name, err)
	}
	r := &roadLines{timed: timed, lines: make([]road.Line, 0, len(open)), rows: make([]int, 0, len(open))}
	for row, g := range t.Roads.Source.Geometry {
		if g, err = move(g); err != nil {
			return nil, t.Roads.Errorf(row, "%w", err)
		}
		r.add(row, g, speeds[row])
	}
	if fromOSM {
		err = r.readTopology(&t.Roads)
	}
	return r, err
}

// toGraph moves geometry to longitude and latitude, unless the study has no CRS. A nil source is the plane.
func toGraph(job *stages.Job, source *crs.CRS) (geo.Move, error) {
	if job.Plane.CRS == nil || source == nil {
		return job.Plane.To(crs.WGS84())
	}
	transformer, err := crs.Transform(source, crs.WGS84())
	if err != nil {
		return nil, err
	}
	return transformer.Geometry, nil
}

// ToPlane moves geometry from the graph's coordinates to the study's plane.
func ToPlane(job *stages.Job, g orb.Geometry) (orb.Geometry, error) {
	move, err := job.Plane.From(crs.WGS84())
	if err != nil {
		return nil, err
	}
	return move(g)
}

func (r *roadLines) add(row int, g orb.Geometry, speed [2]float64) {
	switch g := g.(type) {
	case orb.LineString:
		r.lines = append(r.lines, road.Line{Points: g, Forward: speed[0], Backward: speed[1]})
		r.rows = append(r.rows, row)
	case orb.MultiLineString:
		for _, part := range g {
			r.add(row, part, speed)
		}
	case orb.Collection:
		for _, part := range g {
			r.add(row, part, speed)
		}
	}
}

// directions says whether each row is open along its line, and against it.
func directions(roads *stages.Layer) ([][2]bool, error) {
	values := roads.Texts(roadfield.OneWay)
	uses := func(code string) bool {
		return slices.ContainsFunc(values, func(v string) bool { return strings.EqualFold(v, code) })
	}
	both, along, against, closed := [2]bool{true, true}, [2]bool{true, false}, [2]bool{false, true}, [2]bool{}
	meanings := map[string][2]bool{
		"": both, "no": both, "n": both, "false": both, "0": both, "b": both, "both": both, "alternating": both,
		"yes": along, "y": along, "true": along, "1": along, "ft": along, "forward": along,
		"-1": against, "reverse": against, "backward": against, "tf": against,
		"reversible": closed,
	}
	// Single letters mean different things to different publishers; the other codes tell which.
	if uses("FT") || uses("TF") {
		meanings["n"] = closed
	}
	if uses("B") {
		meanings["f"], meanings["t"] = along, against
	}
	open := make([][2]bool, len(values))
	for row, value := range values {
		var known bool
		if open[row], known = meanings[strings.ToLower(value)]; !known {
			return nil, roads.Errorf(row, "oneway is %q, which is not a known value; write yes (along the line), -1 (against it) or no, or ignore the column with fields: {oneway: null}", value)
		}
	}
	return open, nil
}

// speeds gives each row's two speeds as the graph takes them: a second, and 0 where closed.
func (t *Travel) speeds(job *stages.Job, open [][2]bool, fromOSM bool) (speeds [][2]float64, timed bool, err error) {
	const secondsInHour = 3600
	perHour, bare := geo.Kilometre.Metres()/secondsInHour, 1.0
	if job.Plane.CRS == nil {
		perHour = 1.0 / secondsInHour
	} else if t.speedUnit == "mph" && !fromOSM {
		bare = roadfield.MilePerHour
	}
	var blank []int
	sawBare := t.defaultSpeed > 0
	speeds = make([][2]float64, len(open))
	for row := range speeds {
		speed := t.defaultSpeed * bare
		for direction, field := range [2]string{roadfield.Speed, roadfield.BackSpeed} {
			if text := t.Roads.Texts(field)[row]; text != "" && open[row] != [2]bool{} {
				number, unit, ok := roadfield.ParseSpeed(text)
				if !ok || number <= 0 {
					return nil, false, t.Roads.Errorf(row, "%s is %q, and must be a number above zero, such as 50 or 30 mph; mend it, leave it blank and set `default_speed`, or remove the line", field, text)
				}
				if unit == 0 {
					unit, sawBare = bare, true
				}
				speed = number * unit
			}
			if open[row][direction] {
				if speeds[row][direction] = speed * perHour; speed == 0 {
					// Any speed will do, as no time is reported.
					speeds[row][direction], blank = 1, append(blank, row)
				}
			}
		}
	}
	if imperial := job.Plane.Unit == geo.Mile || job.Plane.Unit == geo.Foot; imperial && sawBare && t.speedUnit == "" && !fromOSM {
		job.Warn("speed-unit", "%s: speeds were read as km/h, though lengths are in %s; set `speed_unit` to km/h or mph", t.Roads.Name, job.Plane.Unit)
	}
	return speeds, len(blank) == 0, t.reportBlankSpeeds(job, slices.Compact(blank))
}

func (t *Travel) reportBlankSpeeds(job *stages.Job, rows []int) error {
	switch given := t.Roads.Has(roadfield.Speed); {
	case len(rows) == 0:
	case t.ByTime() && given:
		return t.Roads.Errorf(rows[0], "speed is blank, and by: time needs it; fill it in, or set `default_speed`")
	case t.ByTime():
		return fault.Dataf("%s has no field \"speed\", which by: time needs; name its column with fields: {speed: COLUMN}, or set `default_speed`; it has %s",
			t.Roads.Source.Origin.Name, suggest.List(t.Roads.Source.Names()))
	case given:
		job.Add(t.Roads.Warning("blank-speed", rows, "some lines have no speed, so no minutes are given; fill them in, or set `default_speed`"))
	}
	return nil
}

// readTopology takes the node numbers and banned turns that came from OpenStreetMap.
// A row without them, such as a road drawn in later, joins at shared vertices.
func (r *roadLines) readTopology(roads *stages.Layer) error {
	var numbers [3][]int64
	for i, name := range []string{roadfield.From, roadfield.To, roadfield.Edge} {
		var err error
		if numbers[i], err = wholeNumbers(roads, name); err != nil {
			return err
		}
	}
	lineOf := make(map[int64]int, len(r.lines))
	for i, row := range r.rows {
		edge := numbers[2][row]
		if _, seen := lineOf[edge]; seen && edge != 0 {
			return roads.Errorf(row, "%s %d is used twice, so the line was split or copied; clear %s, %s and %s on lines that you edit",
				roadfield.Edge, edge, roadfield.Edge, roadfield.From, roadfield.To)
		}
		r.lines[i].From, r.lines[i].To, lineOf[edge] = numbers[0][row], numbers[1][row], i
	}
	turns, ok := supply.FindColumn(roads.Source, roadfield.NoTurns)
	if !ok {
		return nil
	}
	endsAt := func(line int, node int64) bool { return r.lines[line].From == node || r.lines[line].To == node }
	for i, row := range r.rows {
		for text := range strings.FieldsSeq(turns.Text(row)) {
			turn, ok := roadfield.ParseTurn(text)
			if !ok {
				return roads.Errorf(row, "%s has %q; write each banned turn as NODE>EDGE", roadfield.NoTurns, text)
			}
			// The other line may have been filtered out or edited.
			if next, ok := lineOf[turn.Edge]; ok && endsAt(i, turn.Node) && endsAt(next, turn.Node) {
				r.bans = append(r.bans, road.Ban{From: i, To: next, Via: turn.Node})
			}
		}
	}
	return nil
}

// wholeNumbers reads a column, with 0 where it is blank or absent.
func wholeNumbers(roads *stages.Layer, name string) ([]int64, error) {
	const largestExact = 1 << 53
	values := make([]int64, roads.Len())
	column, ok := supply.FindColumn(roads.Source, name)
	for row := 0; ok && row < len(values); row++ {
		v, err := column.Number(row)
		if err == nil && math.IsNaN(v) {
			continue
		}
		if err != nil || v != math.Trunc(v) || math.Abs(v) > largestExact {
			return nil, roads.Errorf(row, "%s is %q; write a whole number, or leave it blank", name, column.Text(row))
		}
		values[row] = int64(v)
	}
	return values, nil
}
