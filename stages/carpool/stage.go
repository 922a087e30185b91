package carpool

import (
	"context"
	"math"
	"slices"

	"github.com/emplace-geo/emplace/internal/fault"
	"github.com/emplace-geo/emplace/internal/setting"
	"github.com/emplace-geo/emplace/stages"
	"github.com/emplace-geo/emplace/stages/carpool/internal/offer"
	"github.com/emplace-geo/emplace/stages/internal/solver"
	"github.com/emplace-geo/emplace/stages/internal/travel"
	"github.com/emplace-geo/emplace/stages/solve"
)

type stage struct {
	participants, meetingPoints, destination stages.Layer

	minSaving, maxDetour limit
	travel               travel.Travel
	search               solver.Search

	// problem has its rules from the settings, and the rest from Prepare.
	problem Problem
}

func (s *stage) Settings() []setting.Setting {
	inCar := setting.Range{Low: new(0.0), High: new(float64(maxSeats))}
	return slices.Concat([]setting.Setting{
		stages.Input("participants", &s.participants, stages.Use{
			Need: stages.Places, Doc: "The homes of those who drive to the destination.",
			Fields: []stages.Field{
				{Name: "passengers", Whole: true, Range: inCar, Default: new(1.0), Doc: "How many it brings."},
				{Name: "seats", Whole: true, Range: inCar, Default: new(float64(usualSize)), Doc: "How many passengers its car takes, its own included."},
				{Name: "min_saving", Optional: true, Range: stages.NotNegative, Doc: "Its own least saving, in the unit of travel. Where blank, the stage's applies."},
				{Name: "max_detour", Optional: true, Range: stages.NotNegative, Doc: "Its own longest detour, in the unit of travel. Where blank, the stage's applies."},
			},
		}).Required(),
		stages.Input("destination", &s.destination, stages.Use{
			Need: stages.Places, Role: stages.Landmark, Doc: "The one place that all drive to.",
		}).Required(),
		stages.Input("meeting_points", &s.meetingPoints, stages.Use{
			Need: stages.Places, Role: stages.Candidate, Doc: "Public places, such as park-and-rides, that any number of pools may use as their hub.",
		}),
	}, s.problem.poolSettings(), []setting.Setting{
		s.minSaving.setting("min_saving", "The least that a member must save on an average day: the larger of the two. {share: 0.25} if absent.").Example("{share: 0.25}"),
		s.maxDetour.setting("max_detour", "The most that a member will drive further on its own turn: the smaller of the two. {share: 0.5} if absent.").Example("{share: 0.5}"),
		setting.Choice("matching", &s.problem.Matching, "Who decides: a planner who seeks the largest total saving, or each participant for itself.", Central, SelfOrganised),
		setting.Choice("impasse", &s.problem.Impasse, "Which pool people form when none is the first choice of all its members: that with the best mean rank, or the best worst rank.", Mean, Minimax),
		s.travel.Setting(),
	}, s.search.Settings(solver.DefaultGap))
}

// poolSettings are the keys that the stage shares with the generator.
func (p *Problem) poolSettings() []setting.Setting {
	return []setting.Setting{
		setting.Choice("trip", &p.Trip, "Whether the driver stays and brings everyone back, as at work, or drops them off and goes home, as at school.", ToFrom, PickUp),
		setting.Choice("hubs", &p.Hubs, "Whether a pool meets at one place, a member's home or a meeting point. Otherwise its driver calls at each home.", HubsNone, HubsRequired, HubsOptional),
		setting.Int("max_size", &p.MaxSize, "The most members of a pool. Above 8, hubs must be required.").AtLeast(2).AtMost(offer.MaxSize),
	}
}

func (s *stage) Check(*setting.Node) error {
	const usualSaving, usualDetour = 0.25, 0.5
	if s.minSaving.absent() {
		s.minSaving.share = usualSaving
	}
	if s.maxDetour.absent() {
		s.maxDetour.share = usualDetour
	}
	switch {
	case s.minSaving.share >= 1:
		return setting.Errorf("min_saving.share", "nobody can save the whole of a drive; give a share below 1, such as 0.25 for 25%%")
	case s.meetingPoints.Given() && !s.problem.allowsHubs():
		return setting.Errorf("meeting_points", "these serve as hubs, but `hubs` is none; set it to optional or required")
	case s.problem.MaxSize > maxSizeWithoutHub && s.problem.allowsCalls():
		return setting.Errorf("max_size", "a driver calls at no more than %d homes; lower it, or set hubs: required", maxSizeWithoutHub)
	}
	return s.travel.Check()
}

func (s *stage) Prepare(ctx context.Context, job *stages.Job) (int64, error) {
	if n := s.destination.Len(); n != 1 {
		return 0, fault.Dataf("%s has %d rows, but there must be one destination; pick it with `where`, and give each its own stage", s.destination.Name, n)
	}
	costBytes, err := travel.Memory(&s.participants, &s.participants)
	if err != nil {
		return 0, err
	}
	s.problem.MeetingPoints = s.meetingPoints.Len()
	if s.problem.Costs, err = s.costs(ctx, job); err != nil {
		return 0, err
	}
	if err := s.readParticipants(job); err != nil {
		return 0, err
	}
	s.warn(job)
	run, err := solver.Start(ctx, s.search.Options(job), solver.DefaultGap)
	if err != nil {
		return 0, err
	}
	hubBytes, callBytes, err := newTerms(&s.problem).checkSize(run)
	return 2*costBytes + int64(hubBytes+callBytes), err
}

// layers is in the order of the problem's places.
func (s *stage) layers() []*stages.Layer {
	return []*stages.Layer{&s.participants, &s.meetingPoints, &s.destination}
}

// place finds the layer and the row of one of the problem's places.
func (s *stage) place(i int) (*stages.Layer, int) {
	switch n := s.participants.Len(); {
	case i < n:
		return &s.participants, i
	case i < n+s.meetingPoints.Len():
		return &s.meetingPoints, i - n
	}
	return &s.destination, 0
}

func (s *stage) id(place int) string {
	layer, row := s.place(place)
	return layer.IDs[row]
}

// costs joins the layers' costs into one table. It asks only for the ways that are
// driven, so that a user's table need hold no others.
func (s *stage) costs(ctx context.Context, job *stages.Job) (solve.Costs, error) {
	starts := []int{0, s.participants.Len(), s.participants.Len() + s.meetingPoints.Len()}
	places := starts[2] + 1
	if places*places > travel.MostCells {
		return solve.Costs{}, fault.Dataf("%d participants and %d meeting points have more than the %d travel costs that are held in memory; split the study by area",
			s.participants.Len(), s.meetingPoints.Len(), travel.MostCells)
	}
	all := solve.NewCosts(places, places)
	for i, from := range s.layers() {
		for j, to := range s.layers() {
			if from == to && from != &s.participants || from == &s.destination && to == &s.meetingPoints && s.problem.Trip == PickUp {
				continue
			}
			block, err := s.travel.Costs(ctx, job, from, to)
			if err != nil {
				return solve.Costs{}, err
			}
			for row := range block.Rows {
				copy(all.Row(starts[i] + row)[starts[j]:], block.Row(row))
			}
		}
	}
	return all, nil
}

func (s *stage) readParticipants(job *stages.Job) error {
	saving, err := s.minSaving.amount(job, &s.travel)
	if err != nil {
		return err
	}
	detour, err := s.maxDetour.amount(job, &s.travel)
	if err != nil {
		return err
	}
	field := s.participants.Numbers
	s.problem.Participants = make([]Participant, s.participants.Len())
	for k := range s.problem.Participants {
		who := &s.problem.Participants[k]
		who.Passengers, who.Seats = int(field("passengers")[k]), int(field("seats")[k])
		if baseline := s.problem.baseline(k); reachable(baseline) {
			who.MinSaving = strictest(math.Max, field("min_saving")[k], saving, s.minSaving.share*baseline)
			who.MaxDetour = strictest(math.Min, field("max_detour")[k], detour, s.maxDetour.share*baseline)
		}
	}
	return nil
}

func (s *stage) warn(job *stages.Job) {
	var cutOff, overfull []int
	for k, who := range s.problem.Participants {
		if !reachable(s.problem.baseline(k)) {
			cutOff = append(cutOff, k)
		}
		if who.Passengers > who.Seats {
			overfull = append(overfull, k)
		}
	}
	if len(cutOff) > 0 {
		job.Add(s.participants.Warning("unreachable-participants", cutOff, "some have no way to %s and back, so they join no pool", s.destination.Name))
	}
	if len(overfull) > 0 {
		job.Add(s.participants.Warning("too-few-seats", overfull, "some bring more passengers than they have seats, so they join no pool; `seats` counts their own passengers too"))
	}
	if s.problem.MaxSize > usualSize && !s.participants.Has("seats") && !s.participants.Has("passengers") {
		job.Warn("default-seats", "%s has no field \"seats\", so each car takes %d passengers and no pool reaches a max_size of %d; give fields: {seats: %[3]d}, or name a column",
			s.participants.Name, usualSize, s.problem.MaxSize)
	}
}

func (s *stage) Run(ctx context.Context, job *stages.Job) (*stages.Result, error) {
	solved, err := Solve(ctx, s.problem, s.search.Options(job))
	if err != nil {
		return nil, err
	}
	result := &stages.Result{Outcome: solved.Outcome, Metrics: s.metrics(solved), Tables: s.tables(solved), TravelUnit: s.travel.Unit(job)}
	result.Answer, result.ObjectiveUnit = s.answer(result), result.TravelUnit
	return result, s.draw(ctx, job, solved.Plan, result.Tables)
}
