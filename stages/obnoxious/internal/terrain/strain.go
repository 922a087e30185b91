package terrain

import (
	"math"

	"github.com/paulmach/orb"
	"github.com/paulmach/orb/planar"

	"github.com/emplace-geo/emplace/geo/edges"
)

// Work is counted in units of about one distance between two points, so that
// searches stop at the same place on every machine. A tree query costs QueryWork.
const QueryWork = 150

// Strain adds up the squares of the lengths by which a plan falls short.
type Strain struct {
	Total float64
	// Gradient is the slope of Total at each site, and Blame each site's part in it.
	Gradient []orb.Point
	Blame    []float64
	Work     int
}

func (s *Strain) reset(sites int) {
	s.Total = 0
	s.Gradient = append(s.Gradient[:0], make([]orb.Point, sites)...)
	s.Blame = append(s.Blame[:0], make([]float64, sites)...)
}

// repel adds a site that should be farther from a point by shortfall, or nearer if that is negative.
func (s *Strain) repel(i int, site, from orb.Point, distance, shortfall float64) {
	s.Total += shortfall * shortfall
	s.Blame[i] += shortfall * shortfall
	if distance > 0 {
		pull := 2 * shortfall / distance
		s.Gradient[i][0] -= pull * (site[0] - from[0])
		s.Gradient[i][1] -= pull * (site[1] - from[1])
	}
}

// Harm is an objective, put as a set of lengths of which the least should be great.
type Harm interface {
	// Press adds to the strain every length that is below level, and returns the
	// slope of what it added with respect to level.
	Press(strain *Strain, sites []orb.Point, level float64) (slope float64)
	// Level is the least of the lengths.
	Level(sites []orb.Point) float64
}

// Distances is the Harm whose lengths run from each site to each edge of an index.
// It remembers the edges around each site, so it serves one goroutine.
type Distances struct {
	Index  *edges.Index
	around []surroundings
}

// surroundings are the edges within reach of where a site once stood.
type surroundings struct {
	anchor orb.Point
	reach  float64
	edges  []edges.Hit
	// A site less than free from the anchor has crossed no edge.
	free   float64
	inside bool
}

// skin is how far, as a share of the level, a site may stray before its surroundings are read again.
const skin = 0.08

// Level implements [Harm].
func (d *Distances) Level(sites []orb.Point) float64 {
	return (&Map{Areas: d.Index}).Clearance(sites)
}

// Press implements [Harm].
func (d *Distances) Press(strain *Strain, sites []orb.Point, level float64) (slope float64) {
	for len(d.around) < len(sites) {
		d.around = append(d.around, surroundings{})
	}
	for i, site := range sites {
		near := &d.around[i]
		moved := planar.Distance(site, near.anchor)
		if moved+level >= near.reach || moved > 0 && moved >= near.free || near.reach > (1+2*skin)*math.Abs(level) {
			near.read(d.Index, site, (1+skin)*math.Abs(level))
			moved, strain.Work = 0, strain.Work+2*QueryWork+2*len(near.edges)
		}
		strain.Work += 2 + 2*len(near.edges)
		if near.inside {
			exit := d.Index.Nearest(site)
			shortfall := max(level+exit.Distance, 0)
			strain.repel(i, site, exit.Point, exit.Distance, -shortfall)
			strain.Work += QueryWork
			slope += 2 * shortfall
			continue
		}
		// No edge has come nearer by more than the site has moved.
		for k := range near.edges {
			if near.edges[k].Distance-moved > level {
				continue
			}
			foot := near.edges[k].Closest(site)
			if dx, dy := site[0]-foot[0], site[1]-foot[1]; dx*dx+dy*dy < level*level {
				distance := math.Sqrt(dx*dx + dy*dy)
				strain.repel(i, site, foot, distance, level-distance)
				slope += 2 * (level - distance)
			}
		}
	}
	return slope
}

func (s *surroundings) read(index *edges.Index, site orb.Point, reach float64) {
	s.anchor, s.reach, s.free, s.inside = site, reach, reach, index.Contains(site)
	if s.inside {
		s.edges, s.free = s.edges[:0], 0
		return
	}
	s.edges = index.Within(s.edges[:0], site, reach)
	for k := range s.edges {
		s.free = min(s.free, s.edges[k].Distance)
	}
}

// rules is the strain of everything but the objective.
type rules struct {
	*Map
	setback, existing Distances
	// havens are discs known to lie in the region and near a road, one for each site.
	havens []haven
	byX    []int
}

type haven struct {
	centre orb.Point
	radius float64
}

// press adds the strain of the rules, each made stricter by margin.
func (r *rules) press(strain *Strain, sites []orb.Point, margin float64) {
	if len(r.byX) != len(sites) {
		r.havens, r.byX = make([]haven, len(sites)), make([]int, len(sites))
		for i := range r.byX {
			r.byX[i] = i
		}
	}
	if r.Setback > 0 {
		r.setback.Press(strain, sites, r.Setback+margin)
	}
	if r.Separation > 0 {
		r.pressPairs(strain, sites, r.Separation+margin)
		if r.Existing.Len() > 0 {
			r.existing.Press(strain, sites, r.Separation+margin)
		}
	}
	for i, site := range sites {
		if h := &r.havens[i]; planar.Distance(site, h.centre)+margin >= h.radius {
			*h = haven{site, r.pressConfines(strain, i, site, margin)}
		}
	}
}

// pressConfines draws a site into the region and to a road, and returns how far it may move freely.
func (r *rules) pressConfines(strain *Strain, i int, site orb.Point, margin float64) (free float64) {
	strain.Work += QueryWork / 3
	edge := r.Region.Nearest(site)
	if free = edge.Distance; !r.Region.Contains(site) {
		strain.repel(i, site, edge.Point, edge.Distance, -edge.Distance)
		free = 0
	}
	if r.Roads != nil {
		strain.Work += QueryWork
		road := r.Roads.Nearest(site)
		if excess := road.Distance - (r.Reach - margin); excess > 0 {
			strain.repel(i, site, road.Point, road.Distance, -excess)
		}
		free = min(free, r.Reach-road.Distance)
	}
	return free
}

// pressPairs sweeps the sites from west to east.
func (r *rules) pressPairs(strain *Strain, sites []orb.Point, separation float64) {
	// An insertion sort, because the order hardly changes from call to call.
	for k := 1; k < len(r.byX); k++ {
		for at := k; at > 0 && sites[r.byX[at]][0] < sites[r.byX[at-1]][0]; at-- {
			r.byX[at], r.byX[at-1] = r.byX[at-1], r.byX[at]
		}
	}
	for k, i := range r.byX {
		for _, j := range r.byX[k+1:] {
			if sites[j][0]-sites[i][0] >= separation {
				break
			}
			strain.Work++
			d2 := planar.DistanceSquared(sites[i], sites[j])
			if d2 >= separation*separation {
				continue
			}
			distance := math.Sqrt(d2)
			shortfall := separation - distance
			strain.repel(i, sites[i], sites[j], distance, shortfall)
			strain.repel(j, sites[j], sites[i], distance, shortfall)
			strain.Total -= shortfall * shortfall
		}
	}
}
