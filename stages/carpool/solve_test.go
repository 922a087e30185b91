package carpool

import (
	"context"
	"errors"
	"math"
	"math/rand/v2"
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/paulmach/orb"
	"pgregory.net/rapid"

	"github.com/emplace-geo/emplace/stages/internal/solvetest"
	"github.com/emplace-geo/emplace/stages/solve"
)

var mustSolve = solvetest.Must(Solve)

func TestEveryVariantOfThePaperIsProved(t *testing.T) {
	for name, p := range variants {
		if r := mustSolve(t, p, solve.Options{}); r.Gap() != 0 || r.Objective < r.SelfOrganised.Saving {
			t.Errorf("%s: %+v", name, r.Outcome)
		}
	}
}

func TestEqualsBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		random := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		for range 4 {
			p := randomProblem(random, 1+random.IntN(9))
			r, err := Solve(context.Background(), p, solve.Options{Threads: 1})
			if err != nil {
				t.Fatal(err)
			}
			pools := listPools(p)
			if r.AcceptablePools != float64(len(pools)) {
				t.Fatalf("%v acceptable pools, want %d", r.AcceptablePools, len(pools))
			}
			if want := bestBySubsets(len(p.Participants), pools); math.Abs(r.Objective-want) > 1e-6*want+1e-9 || r.Bound < want-1e-9 || r.Status != solve.Optimal {
				t.Fatalf("%+v, want %v", r.Outcome, want)
			}
			if want := organiseByList(p, pools); !reflect.DeepEqual(r.SelfOrganised.Pools, want) {
				t.Fatalf("self-organised %v, want %v", r.SelfOrganised.Pools, want)
			}
			for _, plan := range []Plan{r.Plan, r.SelfOrganised} {
				if want := blockingByList(pools, plan.Members); plan.BlockingPools != want {
					t.Fatalf("%v blocking pools, want %v", plan.BlockingPools, want)
				}
			}
			for k, m := range r.Members {
				hasPool := slices.ContainsFunc(pools, func(pool listed) bool { return pool.set>>k&1 == 1 })
				if reason := r.Reasons[k]; (reason == "") != (m.Pool != Alone) || hasPool != (reason == "" || reason == PartnersTaken) {
					t.Fatalf("participant %d is in pool %d for the reason %q", k, m.Pool, reason)
				}
			}
		}
	})
}

func TestThreeHomesByHand(t *testing.T) {
	p := onPlane([]orb.Point{{3, 0}, {4, 0}, {4, 1}, {0, 0}}, 0, PickUp, HubsNone, 2)
	for k := range p.Participants {
		p.Participants[k].MinSaving, p.Participants[k].MaxDetour = 0, 10
	}
	first, err := Evaluate(p, []Pool{{[]int{0, 1}, NoHub}})
	want := []Member{{0, 6, 2, 2, []int{0, 1, 3, 0}}, {0, 8, 4, 0, []int{1, 0, 3, 1}}, {Alone, 2 * math.Sqrt(17), 0, 0, nil}}
	if err != nil || !reflect.DeepEqual(first.Members[:2], want[:2]) || first.Members[2].Pool != Alone || first.Saving != 6 {
		t.Errorf("got %v, %v; want %v", first, err, want)
	}
	r := mustSolve(t, p, solve.Options{})
	if math.Abs(r.Members[1].Saving-3.44) > 0.005 || math.Abs(r.Members[2].Saving-3.68) > 0.005 || r.Reasons[0] != PartnersTaken {
		t.Errorf("got %v for the reasons %q", r.Members, r.Reasons)
	}
}

func TestEvaluateRefusesBrokenRules(t *testing.T) {
	pair := []Pool{{[]int{0, 1}, NoHub}}
	for want, c := range map[string]struct {
		plan   []Pool
		change func(*Problem)
	}{
		"a car with 1 seats":   {pair, func(p *Problem) { p.Participants[1].Seats = 1 }},
		"a detour of 2":        {pair, func(p *Problem) { p.Participants[0].MaxDetour = 1.9 }},
		"only 2, below":        {pair, func(p *Problem) { p.Participants[0].MinSaving = 2.1 }},
		"has no hub":           {pair, func(p *Problem) { p.Hubs = HubsRequired }},
		"has no way":           {pair, func(p *Problem) { p.Costs.Row(3)[0] = math.Inf(1) }},
		"has a hub":            {[]Pool{{[]int{0, 1}, 0}}, func(*Problem) {}},
		"neither a member's":   {[]Pool{{[]int{0, 1}, 2}}, func(p *Problem) { p.Hubs = HubsOptional }},
		"has 3 members":        {[]Pool{{[]int{0, 1, 2}, NoHub}}, func(*Problem) {}},
		"is in pool 1 already": {append(pair, Pool{[]int{1, 2}, NoHub}), func(*Problem) {}},
		"does not exist":       {[]Pool{{[]int{0, 7}, NoHub}}, func(*Problem) {}},
	} {
		p := onPlane([]orb.Point{{3, 0}, {4, 0}, {4, 1}, {0, 0}}, 0, PickUp, HubsNone, 2)
		c.change(&p)
		if _, err := Evaluate(p, c.plan); !errors.Is(err, solve.ErrInfeasible) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestEachReason(t *testing.T) {
	homes := []orb.Point{
		{20, 0}, {20, 0}, {21, 0}, // a pair at one address, and one too many
		{0, 20}, {0, 20}, // full cars
		{-1, 0}, {-1, 0}, // too near to save 2
		{0, -30}, {0, 0}, // far from anyone, and at the destination
		{20, 0}, {20, 0}, // cut off, and with more passengers than seats
	}
	want := []Reason{"", "", PartnersTaken, NoSeats, NoSeats, SavingTooSmall, SavingTooSmall, NoNeighbour, NoNeighbour, Unreachable, NoSeats}
	for _, matching := range []Matching{Central, SelfOrganised} {
		p := onPlane(append(homes, orb.Point{}), 0, ToFrom, HubsNone, 2)
		p.Matching = matching
		p.Participants[3].Passengers, p.Participants[10].Passengers = 2, 3
		p.Costs.Row(9)[11] = math.Inf(1)
		if r := mustSolve(t, p, solve.Options{}); !slices.Equal(r.Reasons, want) || r.Objective != 40 {
			t.Errorf("%s saves %v for the reasons %q", matching, r.Objective, r.Reasons)
		}
	}
}

func TestNobodyAndOneParticipant(t *testing.T) {
	for homes := range 2 {
		for _, hubs := range []Hubs{HubsNone, HubsOptional} {
			r := mustSolve(t, paperProblem(homes, ToFrom, hubs, 4), solve.Options{})
			if r.Status != solve.Optimal || r.Objective != 0 || r.Bound != 0 || len(r.Pools) != 0 || len(r.Members) != homes {
				t.Errorf("%d homes: %+v", homes, r)
			}
		}
	}
}

func TestManyHomesAtOneAddress(t *testing.T) {
	for _, c := range []struct {
		homes, size int
		hubs        Hubs
	}{{23, 4, HubsNone}, {101, 4, HubsRequired}, {101, 2, HubsOptional}, {50, 15, HubsRequired}} {
		p := onPlane(append(slices.Repeat([]orb.Point{{10, 0}}, c.homes), orb.Point{}), 0, ToFrom, c.hubs, c.size)
		cars := (c.homes + c.size - 1) / c.size
		if r := mustSolve(t, p, solve.Options{}); math.Abs(r.Objective-float64(20*(c.homes-cars))) > 1e-6 || r.Status != solve.Optimal {
			t.Errorf("%+v: %+v, want %d cars", c, r.Outcome, cars)
		}
	}
}

func TestOneMeetingPointServesManyPools(t *testing.T) {
	// Six homes reach the car park, but not each other.
	p := onPlane(append(slices.Repeat([]orb.Point{{10, 0}}, 7), orb.Point{}), 1, ToFrom, HubsRequired, 3)
	for k := range 6 {
		copy(p.Costs.Row(k), slices.Repeat([]float64{math.Inf(1)}, 6))
	}
	want := []Pool{{[]int{0, 1, 2}, 6}, {[]int{3, 4, 5}, 6}}
	if r := mustSolve(t, p, solve.Options{}); !reflect.DeepEqual(r.Pools, want) || r.AcceptablePools != 15+20 {
		t.Errorf("got %v of %v", r.Pools, r.AcceptablePools)
	}
}

func TestSameOnAnyNumberOfThreads(t *testing.T) {
	for _, p := range []Problem{paperProblem(130, PickUp, HubsOptional, 3), clustered(60, ToFrom, HubsNone, 4)} {
		if one, five := mustSolve(t, p, solve.Options{Threads: 1}), mustSolve(t, p, solve.Options{Threads: 5}); !reflect.DeepEqual(one, five) {
			t.Errorf("%+v on one thread, %+v on five", one.Outcome, five.Outcome)
		}
	}
}

func TestTimeLimitKeepsAPlanAndABound(t *testing.T) {
	for _, size := range []int{2, 3} {
		p := paperProblem(100, PickUp, HubsRequired, size)
		best, r := mustSolve(t, p, solve.Options{}), mustSolve(t, p, solve.Options{TimeLimit: time.Nanosecond})
		if r.Status != solve.Feasible || r.Bound < best.Objective || r.Objective < r.SelfOrganised.Saving {
			t.Errorf("%+v, where the best is %v", r.Outcome, best.Objective)
		}
	}
}

func TestCancelled(t *testing.T) {
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	_, err := Solve(ctx, paperProblem(600, ToFrom, HubsRequired, 3), solve.Options{Progress: func(string, int, int) { cancel() }})
	if !errors.Is(err, context.Canceled) {
		t.Errorf("got %v", err)
	}
}

func TestTooManyPoolsNamesTheLimits(t *testing.T) {
	_, err := Solve(t.Context(), clustered(800, PickUp, HubsOptional, 5), solve.Options{})
	if !errors.Is(err, solve.ErrOptions) || !strings.Contains(err.Error(), "lower max_size to 4 or less, lower max_detour, or set hubs: required") {
		t.Errorf("got %v", err)
	}
}

func TestBadProblems(t *testing.T) {
	for want, change := range map[string]func(*Problem){
		"trip \"tofrom\"":     func(p *Problem) { p.Trip = "tofrom" },
		"hubs \"some\"":       func(p *Problem) { p.Hubs = "some" },
		"matching \"best\"":   func(p *Problem) { p.Matching = "best" },
		"impasse \"median\"":  func(p *Problem) { p.Impasse = "median" },
		"max_size is 0":       func(p *Problem) { p.MaxSize = 0 },
		"max_size is 9":       func(p *Problem) { p.MaxSize = 9 },
		"hubs is none":        func(p *Problem) { p.MeetingPoints = 1 },
		"a row and a column":  func(p *Problem) { p.Participants = p.Participants[1:] },
		"to place 2 is NaN":   func(p *Problem) { p.Costs.Row(1)[2] = math.NaN() },
		"to place 2 is -1":    func(p *Problem) { p.Costs.Row(1)[2] = -1 },
		"has -1 passengers":   func(p *Problem) { p.Participants[1].Passengers = -1 },
		"for a saving of NaN": func(p *Problem) { p.Participants[1].MinSaving = math.NaN() },
	} {
		p := paperProblem(3, ToFrom, HubsNone, 4)
		change(&p)
		_, err := Solve(t.Context(), p, solve.Options{})
		if !errors.Is(err, solve.ErrOptions) && !errors.Is(err, solve.ErrData) || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestLeftoversWhoFitOnlyWithOthers(t *testing.T) {
	// Any two of the first three overfill a car, and only one can have the fourth.
	p := onPlane(append(slices.Repeat([]orb.Point{{10, 0}}, 5), orb.Point{}), 1, ToFrom, HubsRequired, 2)
	for k := range p.Participants {
		p.Participants[k].Passengers, p.Participants[k].Seats = 2-k/3, 3
	}
	if r := mustSolve(t, p, solve.Options{}); len(r.Pools) != 1 || r.Objective != 20 {
		t.Errorf("got %v", r.Pools)
	}
}
