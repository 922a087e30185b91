// Package cover chooses columns, each at a cost, so that the value of the rows that
// they cover, less those costs, is greatest. At most one column of a group is chosen.
package cover

// Column is something that may be opened.
type Column struct {
	// Rows are those that it covers, in rising order.
	Rows  []int32
	Cost  float64
	Group int
}

// Problem is a covering problem, or what is left of one in a branch.
type Problem struct {
	columns []Column
	values  []float64
	// ids gives each column's number in the whole problem.
	ids []int
	// covering lists the columns of each row, in rising order.
	covering [][]int32
	// groups is the number of groups, which are numbered from 0 without gaps.
	groups int
	// prices are those of the last relaxation, or nil.
	prices []float64
	// sources lists the rows of the problem that it was made from, if any.
	sources []source
	size    int // the length of all columns together
}

// source says that a row of the parent problem went into one of this.
type source struct{ from, into int32 }

// New takes the value of each row, and the columns. It keeps both.
func New(values []float64, columns []Column) *Problem {
	p := &Problem{columns: columns, values: values, ids: make([]int, len(columns))}
	for c := range p.ids {
		p.ids[c] = c
	}
	p.index()
	return p
}

// index fills in what follows from the columns.
func (p *Problem) index() {
	counts := make([]int, len(p.values))
	for _, column := range p.columns {
		p.size += len(column.Rows)
		for _, row := range column.Rows {
			counts[row]++
		}
	}
	space := make([]int32, p.size)
	p.covering = make([][]int32, len(p.values))
	for row, count := range counts {
		p.covering[row], space = space[:0:count], space[count:]
	}
	for c, column := range p.columns {
		for _, row := range column.Rows {
			p.covering[row] = append(p.covering[row], int32(c))
		}
	}
	p.numberGroups()
}

func (p *Problem) numberGroups() {
	numbers := map[int]int{}
	for c, column := range p.columns {
		if _, seen := numbers[column.Group]; !seen {
			numbers[column.Group] = len(numbers)
		}
		p.columns[c].Group = numbers[column.Group]
	}
	p.groups = len(numbers)
}

// Covering lists the columns that cover a row. Do not change it.
func (p *Problem) Covering(row int) []int32 { return p.covering[row] }

// Profit is the value of the rows that the columns cover, less their cost.
func (p *Problem) Profit(open []int) (profit float64) {
	for row, count := range p.counts(open) {
		if count > 0 {
			profit += p.values[row]
		}
	}
	for _, c := range open {
		profit -= p.columns[c].Cost
	}
	return profit
}

func (p *Problem) counts(open []int) []int32 {
	counts := make([]int32, len(p.values))
	for _, c := range open {
		for _, row := range p.columns[c].Rows {
			counts[row]++
		}
	}
	return counts
}

// where lists the columns that pass a test.
func (p *Problem) where(keep func(c int) bool) (columns []int) {
	for c := range p.columns {
		if keep(c) {
			columns = append(columns, c)
		}
	}
	return columns
}
