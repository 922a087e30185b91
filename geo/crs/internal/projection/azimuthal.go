package projection

import "math"

// aspect is the centre of an azimuthal map of a unit sphere, by the sine and cosine of its latitude.
type aspect struct{ sin0, cos0 float64 }

// view returns a point's place east of, north of and towards the centre.
func (a aspect) view(lon, sinLat, cosLat float64) (east, north, up float64) {
	sin, cos := math.Sincos(lon)
	return cosLat * sin, a.cos0*sinLat - a.sin0*cosLat*cos, a.sin0*sinLat + a.cos0*cosLat*cos
}

// unview undoes view.
func (a aspect) unview(east, north, up float64) (lon, sinLat, cosLat float64) {
	front := a.cos0*up - a.sin0*north
	return math.Atan2(east, front), a.sin0*up + a.cos0*north, math.Hypot(east, front)
}

// sphere is Gauss's conformal sphere, which fits the ellipsoid best about one latitude.
type sphere struct {
	figure
	aspect
	radius float64
	n      float64 // radians of longitude on the sphere for one on the ellipsoid
	offset float64 // between their isometric latitudes
}

func newSphere(f figure, lat float64) sphere {
	sin, cos := math.Sincos(lat)
	n := math.Sqrt(1 + f.E2()*cos*cos*cos*cos/(1-f.E2()))
	s := sphere{figure: f, n: n, radius: f.A * math.Sqrt(1-f.E2()) / (1 - f.E2()*sin*sin)}
	s.sin0, s.cos0 = sin/n, cos*math.Sqrt(1+f.E2()*cos*cos/(1-f.E2()))/n
	s.offset = math.Asinh(s.sin0/s.cos0) - n*math.Asinh(f.conformal(sin/cos))
	return s
}

func (s sphere) onto(lon, lat float64) (sphereLon, sinLat, cosLat float64) {
	if math.Abs(s.n*lon) > math.Pi+slack { // the far side overlaps itself
		lon = math.NaN()
	}
	psi := s.n*s.isometric(lat) + s.offset
	return s.n * lon, math.Tanh(psi), 1 / math.Cosh(psi)
}

func (s sphere) from(sphereLon, tanLat float64) (lon, lat float64) {
	return sphereLon / s.n, s.fromIsometric((math.Asinh(tanLat) - s.offset) / s.n)
}

// stereographic is the oblique, or double, stereographic projection.
type stereographic struct {
	sphere
	diameter float64
}

func newStereographic(s settings) mapping {
	conformal := newSphere(s.figure, s.latitude)
	return stereographic{conformal, 2 * s.scale * conformal.radius}
}

func (s stereographic) forward(lon, lat float64) (x, y float64) {
	east, north, up := s.view(s.onto(lon, lat))
	if 1+up < slack {
		return outside()
	}
	return s.diameter * east / (1 + up), s.diameter * north / (1 + up)
}

func (s stereographic) inverse(x, y float64) (lon, lat float64) {
	x, y = x/s.diameter, y/s.diameter
	k := 2 / (1 + x*x + y*y)
	lon, sin, cos := s.unview(k*x, k*y, k-1)
	return s.from(lon, sin/cos)
}

// equalArea is the Lambert azimuthal equal-area projection.
type equalArea struct {
	figure
	aspect
	hemisphere    float64 // the zone up to the pole
	width, height float64 // the radius of the authalic sphere, stretched for true scale at the centre
}

func newEqualArea(s settings) mapping {
	p := equalArea{figure: s.figure, hemisphere: s.zone(1)}
	p.sin0, p.cos0 = p.authalic(s.latitude)
	radius, stretch := s.A*math.Sqrt(p.hemisphere/2), 1.0
	if p.cos0 > 0 {
		stretch = s.parallelRadius(s.latitude) / (radius * p.cos0)
	}
	p.width, p.height = radius*stretch, radius/stretch
	return p
}

func (p equalArea) authalic(lat float64) (sin, cos float64) {
	sin = p.zone(math.Sin(lat)) / p.hemisphere
	return sin, math.Sqrt(max(0, (1-sin)*(1+sin)))
}

func (p equalArea) forward(lon, lat float64) (x, y float64) {
	sin, cos := p.authalic(lat)
	east, north, up := p.view(lon, sin, cos)
	if 1+up < slack {
		return outside()
	}
	k := math.Sqrt(2 / (1 + up))
	return p.width * k * east, p.height * k * north
}

func (p equalArea) inverse(x, y float64) (lon, lat float64) {
	x, y = x/p.width, y/p.height
	chord2 := x*x + y*y
	k := math.Sqrt(1 - chord2/4) // NaN beyond the rim
	lon, sin, _ := p.unview(k*x, k*y, 1-chord2/2)
	return lon, p.fromZone(sin * p.hemisphere)
}

// equidistant is the azimuthal equidistant projection, by true geodesics.
type equidistant struct {
	figure
	centre float64
}

func newEquidistant(s settings) mapping { return equidistant{s.figure, s.latitude} }

func (p equidistant) forward(lon, lat float64) (x, y float64) {
	// This map has no edge at ±π to keep a point on, and Wrap's slack would move it.
	metres, azimuth := p.Inverse(p.centre, lat, math.Remainder(lon, 2*math.Pi))
	sin, cos := math.Sincos(azimuth)
	return metres * sin, metres * cos
}

func (p equidistant) inverse(x, y float64) (lon, lat float64) {
	metres := math.Hypot(x, y)
	if metres > math.Pi*p.A {
		return outside()
	}
	lat, lon = p.Direct(p.centre, math.Atan2(x, y), metres)
	return lon, lat
}
