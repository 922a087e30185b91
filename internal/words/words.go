// Package words writes numbers for people, the same way in answers, summaries and reports.
package words

import (
	"math"
	"strconv"
	"strings"
)

// digits is how many significant digits a reader can use.
const digits = 4

// Number rounds to four significant digits, but keeps every digit before the point: 12,346 or 0.01235.
func Number(v float64) string {
	size := math.Abs(v)
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return "none"
	case size == 0:
		return "0"
	case size < 1e-5 || size >= 1e15:
		return strconv.FormatFloat(v, 'g', digits, 64)
	}
	text := strconv.FormatFloat(size, 'f', max(0, digits-1-int(math.Floor(math.Log10(size)))), 64)
	whole, fraction, _ := strings.Cut(text, ".")
	for i := len(whole) - 3; i > 0; i -= 3 {
		whole = whole[:i] + "," + whole[i:]
	}
	if v < 0 {
		whole = "-" + whole
	}
	return strings.TrimSuffix(whole+"."+strings.TrimRight(fraction, "0"), ".")
}

// Amount is a number with its unit, which may be empty: 12.35 km.
func Amount[U ~string](v float64, unit U) string {
	return strings.TrimSpace(Number(v) + " " + string(unit))
}

// Percent writes a share from 0 to 1: 12.35%.
func Percent(share float64) string { return Number(100*share) + "%" }

// Gap writes a proved gap as a percentage of two digits. It rounds up, so the claim stays true.
func Gap(share float64) string {
	if share <= 0 {
		return "0%"
	}
	// A gap below a millionth is shown as that. The quotient's last bits are rounding, not gap.
	share = max(share, 1e-6)
	step := math.Pow(10, math.Floor(math.Log10(share))-1)
	return Percent(math.Ceil(share/step-1e-9) * step)
}

// Count writes a count of things: 1 site, 1,200 sites. Give the plural if an s does not make it.
func Count(n int, singular string, plural ...string) string {
	switch {
	case n == 1:
		return "1 " + singular
	case len(plural) > 0:
		return Amount(float64(n), plural[0])
	}
	return Amount(float64(n), singular+"s")
}

// Some lists the first of total things, and counts the rest. Semicolons part them, as names may hold commas.
func Some(first []string, total int) string {
	list := strings.Join(first, "; ")
	if total > len(first) {
		list += "; and " + Number(float64(total-len(first))) + " more"
	}
	return list
}

// Objective is an [Amount], but a percentage if its unit is "share".
func Objective(v float64, unit string) string {
	if unit == "share" {
		return Percent(v)
	}
	return Amount(v, unit)
}
