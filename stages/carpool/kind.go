package carpool

import "github.com/emplace-geo/emplace/stages"

// usualSize is the default of max_size, and of the seats of a car.
const usualSize = 4

// Kind declares the kind `carpool`.
func Kind() stages.Kind {
	return stages.Kind{
		Name:      "carpool",
		Question:  "Who should share a ride to a common destination, and where do they meet?",
		Objective: "The driving that all participants together save on an average day.",
		Credit: "P. Kalczynski, M. Miklas-Kalczynska (2018). A decentralized solution to the car pooling problem. " +
			"doi:10.1080/15568318.2018.1440674. M. Miklas-Kalczynska, P. Kalczynski (2020). " +
			"Self-organized carpools with meeting points. doi:10.1080/15568318.2019.1711468.",
		Tables:  []stages.Table{poolsTable(), membersTable(), routesTable()},
		Metrics: metrics(),
		Charts: []stages.Chart{
			{Title: "What each participant saves a day", Form: stages.Histogram, Table: "members", X: "saving"},
			{Title: "Saving against the drive alone", Form: stages.Scatter, Table: "members", X: "baseline", Y: "saving"},
		},
		New:          func() stages.Stage { return &stage{problem: Problem{MaxSize: usualSize}} },
		NewGenerator: func() stages.Generator { return &generator{homes: 100, rules: Problem{MaxSize: usualSize}} },
	}
}

func poolsTable() stages.Table {
	return stages.Table{
		Name: "pools", Doc: "Each pool, at its hub; one without a hub is drawn at its home nearest the destination.",
		Style: stages.Style{Role: stages.Chosen, Group: "pool"},
		Columns: []stages.Column{
			{Name: "pool", Doc: "Its number, from 1."},
			{Name: "members", Doc: "The ids of its members."},
			{Name: "hub", Doc: "The id of the place where they meet; null if the driver calls at each home."},
			{Name: "hub_type", Doc: "What that place is: `home` or `meeting point`."},
			{Name: "saving", Doc: "What its members together save on an average day.", Measure: stages.Travel},
			{Name: "size", Doc: "How many members it has."},
			{Name: "passengers", Doc: "How many passengers they bring."},
			{Name: "seats", Doc: "The seats of their smallest car."},
			{Name: "pick_up_order", Doc: "Each driver's way to the destination: `a > b > school; b > a > school`. A meeting point or destination whose id is not its own alone has its input's name in front."},
		},
	}
}

func membersTable() stages.Table {
	return stages.Table{
		Name: "members", Doc: "Each participant, in a pool or not.",
		Style: stages.Style{Role: stages.Demand, Group: "pool"},
		Columns: []stages.Column{
			{Name: "id", Doc: "The participant's id."},
			{Name: "pool", Doc: "Its pool; null if it drives alone."},
			{Name: "hub", Doc: "The id of the place where its pool meets; null if there is none."},
			{Name: "baseline", Doc: "Its drive alone, there and back; null if there is no way.", Measure: stages.Travel},
			{Name: "saving", Doc: "How much less it drives on an average day.", Measure: stages.Travel},
			{Name: "detour", Doc: "How much more it drives when it is its turn.", Measure: stages.Travel},
			{Name: "reason", Doc: "Why it drives alone: `unreachable`, `no seats`, `no neighbour within the detour`, `saving too small` or `partners taken`."},
			{Name: "self_organised_pool", Doc: "With a central plan: its pool if people chose for themselves, in a numbering of its own."},
			{Name: "self_organised_saving", Doc: "With a central plan: its saving if people chose for themselves.", Measure: stages.Travel},
			{Name: "central_gain", Doc: "With a central plan: its saving less that one; negative if the central plan costs it something.", Measure: stages.Travel},
		},
	}
}

func routesTable() stages.Table {
	return stages.Table{
		Name: "routes", Doc: "Each member's turn as the driver, from home to home, along the roads if there are any.",
		Style: stages.Style{Role: stages.Link, Group: "pool"},
		Columns: []stages.Column{
			{Name: "pool", Doc: "The pool."},
			{Name: "driver", Doc: "The id of the member who drives."},
			{Name: "outward", Doc: "The stops on the way to the destination: `a > b > school`."},
			{Name: "homeward", Doc: "The stops on the way back."},
			{Name: "cost", Doc: "The whole drive.", Measure: stages.Travel},
		},
	}
}

const selfOrganisedPrefix = "self_organised_"

func metrics() []stages.Column {
	ofPlan := []stages.Column{
		{Name: "saving_share", Doc: "The saving as a part of the baseline.", Measure: stages.Share},
		{Name: "pools", Doc: "How many pools form."},
		{Name: "vehicles", Doc: "The cars that arrive each day: one for each pool, and one for each who drives alone."},
		{Name: "participation", Doc: "The part of the participants who are in a pool.", Measure: stages.Share},
		{Name: "hub_use", Doc: "The part of the participants who meet at a hub.", Measure: stages.Share},
		{Name: "blocking_pools", Doc: "The acceptable pools in which every member would save more, and so has reason to break away."},
	}
	all := append([]stages.Column{
		{Name: "baseline", Doc: "What all participants drive a day if each goes alone. Those with no way are left out.", Measure: stages.Travel},
		{Name: "acceptable_pools", Doc: "The pools of two or more that meet every rule, once for each hub."},
	}, ofPlan...)
	all = append(all, stages.Column{Name: selfOrganisedPrefix + "saving", Doc: "With a central plan: the saving if people chose for themselves.", Measure: stages.Travel})
	for _, metric := range ofPlan {
		metric.Name, metric.Doc = selfOrganisedPrefix+metric.Name, "With a central plan: `"+metric.Name+"` if people chose for themselves."
		all = append(all, metric)
	}
	return append(all,
		stages.Column{Name: "members_gaining", Doc: "With a central plan: those who save more than if people chose for themselves."},
		stages.Column{Name: "members_unchanged", Doc: "With a central plan: those who save the same."},
		stages.Column{Name: "members_losing", Doc: "With a central plan: those who save less."},
	)
}
