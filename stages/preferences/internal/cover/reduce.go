package cover

import (
	"cmp"
	"slices"

	"github.com/emplace-geo/emplace/internal/disjoint"
)

// restrict returns the problem of some columns, given in rising order, without the rows that are
// taken. Rows that the same columns cover become one.
func (p *Problem) restrict(columns []int, taken []int32) *Problem {
	// Each column splits every class of rows into those that it covers and the rest. Class 0 is never covered.
	const gone = -1
	class := make([]int32, len(p.values))
	for _, row := range taken {
		class[row] = gone
	}
	type split struct{ by, into int32 }
	splits, free, sizes := []split{{by: -1}}, []int32(nil), []int{len(p.values) + 1}
	for _, c := range columns {
		for _, row := range p.columns[c].Rows {
			old := class[row]
			if old == gone {
				continue
			}
			if splits[old].by != int32(c) {
				if len(free) == 0 {
					free, splits, sizes = append(free, int32(len(splits))), append(splits, split{}), append(sizes, 0)
				}
				splits[old] = split{int32(c), free[len(free)-1]}
				splits[splits[old].into].by, free = -1, free[:len(free)-1]
			}
			class[row] = splits[old].into
			sizes[class[row]]++
			if sizes[old]--; sizes[old] == 0 {
				free = append(free, old)
			}
		}
	}
	return p.merged(columns, class, len(splits))
}

// merged builds the problem that has a row for each class above 0.
func (p *Problem) merged(columns []int, class []int32, classes int) *Problem {
	q := &Problem{}
	// The first row of a class stands for it: newRow is 1 more than its new number, and 0 for the others.
	newRow, ofClass := make([]int32, len(p.values)), make([]int32, classes)
	for row, k := range class {
		if k <= 0 || p.values[row] == 0 {
			continue
		}
		if ofClass[k] == 0 {
			q.values, q.prices = append(q.values, 0), append(q.prices, 0)
			ofClass[k], newRow[row] = int32(len(q.values)), int32(len(q.values))
		}
		q.values[ofClass[k]-1] += p.values[row]
		q.sources = append(q.sources, source{int32(row), ofClass[k] - 1})
		if p.prices != nil {
			q.prices[ofClass[k]-1] += p.prices[row]
		}
	}
	if p.prices == nil {
		q.prices = nil
	}
	var rows []int32
	for _, c := range columns {
		column := p.columns[c]
		rows = rows[:0]
		for _, row := range column.Rows {
			if newRow[row] > 0 {
				rows = append(rows, newRow[row]-1)
			}
		}
		q.columns, q.ids = append(q.columns, Column{slices.Clone(rows), column.Cost, column.Group}), append(q.ids, p.ids[c])
	}
	q.index()
	return q
}

// joinPrices returns the prices of some parts of the problem. Rows that became one share its price by their values.
func (p *Problem) joinPrices(parts []*Problem) []float64 {
	prices := slices.Clone(p.values)
	for _, part := range parts {
		if part == p {
			return p.prices
		}
		for _, s := range part.sources {
			prices[s.from] *= min(part.prices[s.into]/part.values[s.into], 1)
		}
	}
	return prices
}

// parts drops the columns that no best plan needs, and splits the rest into
// problems that share no row and no group, smallest first.
func (p *Problem) parts(stopped func() bool) []*Problem {
	needed := p.needed(stopped)
	sets := disjoint.New[int](p.groups)
	for _, columns := range p.covering {
		first := -1
		for _, c := range columns {
			if group := p.columns[c].Group; needed[c] && first < 0 {
				first = sets.Root(group)
			} else if needed[c] && sets[group] != first {
				sets.Join(first, group)
			}
		}
	}
	members := make([][]int, p.groups)
	for c, column := range p.columns {
		if root := sets.Root(column.Group); needed[c] {
			members[root] = append(members[root], c)
		}
	}
	var parts []*Problem
	for _, columns := range members {
		if len(columns) == len(p.columns) {
			return []*Problem{p}
		} else if len(columns) > 0 {
			parts = append(parts, p.restrict(columns, nil))
		}
	}
	slices.SortStableFunc(parts, func(a, b *Problem) int { return cmp.Compare(a.size, b.size) })
	return parts
}

// needed is false for a column that cannot pay for itself, and for one whose rows
// are all covered, at no greater cost, by a needed column that is always free to open.
func (p *Problem) needed(stopped func() bool) []bool {
	needed, members := make([]bool, len(p.columns)), make([]int, p.groups)
	for c, column := range p.columns {
		if needed[c] = p.worth(c) > column.Cost; needed[c] {
			members[column.Group]++
		}
	}
	for c := len(p.columns) - 1; c >= 0 && !stopped(); c-- {
		if column := p.columns[c]; needed[c] {
			needed[c] = !p.includedIn(c, func(other int32) bool {
				rival := &p.columns[other]
				return needed[other] && len(rival.Rows) >= len(column.Rows) && rival.Cost <= column.Cost && members[rival.Group] == 1
			})
		}
	}
	return needed
}

func (p *Problem) worth(c int) (sum float64) {
	for _, row := range p.columns[c].Rows {
		sum += p.values[row]
	}
	return sum
}

// includedIn reports whether another eligible column covers every row of c.
func (p *Problem) includedIn(c int, eligible func(other int32) bool) bool {
	rows := p.columns[c].Rows
	rarest := slices.MinFunc(rows, func(a, b int32) int { return len(p.covering[a]) - len(p.covering[b]) })
	// A row that one column lacks is likely to be lacking in the next.
	witness := rarest
	for _, other := range p.covering[rarest] {
		if int(other) == c || !eligible(other) {
			continue
		}
		theirs := p.columns[other].Rows
		if _, has := slices.BinarySearch(theirs, witness); !has {
			continue
		}
		var lacks bool
		if witness, lacks = firstMissing(rows, theirs); !lacks {
			return true
		}
	}
	return false
}

func firstMissing(rows, from []int32) (row int32, found bool) {
	at := 0
	for _, row := range rows {
		for at < len(from) && from[at] < row {
			at++
		}
		if at == len(from) || from[at] != row {
			return row, true
		}
	}
	return 0, false
}
