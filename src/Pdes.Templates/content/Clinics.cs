using Pdes.Modeling;

enum Signal { NextPatient, Arrives, Treated }

/// <summary>What never changes during a run: the scenario's values, and the tallies to add to.</summary>
sealed class Clinics : Model<Signal>
{
    public readonly int Towns;
    public readonly Duration Gap, Travel, Treatment;
    public readonly SampleTally Waits;

    public Clinics(ScenarioKeys keys)
    {
        Towns = (int)keys.Whole("towns", min: 1, max: 1_000_000);
        Gap = keys.Duration("gap");
        Travel = keys.Duration("travel");
        Treatment = keys.Duration("treatment");
        Waits = NewSampleTally();
    }

    protected override void Build(Layout<Signal> layout)
    {
        ProcessRange clinics = layout.Add(Towns, _ => new Clinic());
        ProcessRange towns = layout.Add(Towns, _ => new Town());
        layout.Connect(towns, clinics, lookahead: Travel.MinTicks);
    }

    protected override void Summarize(Report report)
    {
        report.AddTime("mean_wait", (report[Waits.Sum] * Time.Tick).Per(report[Waits.Count]));
        report.Count("patients", Waits.Count);
    }
}

struct Town : IProcess<Signal>
{
    public void Start(ref Context<Signal> sim) =>
        sim.Send(sim.Self, after: sim.Random.Sample(sim.Model<Clinics>().Gap), Signal.NextPatient);

    public void Handle(in Signal message, ref Context<Signal> sim)
    {
        var model = sim.Model<Clinics>();
        sim.Send(to: sim.Random.Next(model.Towns), after: sim.Random.Sample(model.Travel), Signal.Arrives);
        Start(ref sim);
    }
}

/// <summary>An LP's fields are its whole state. They are saved and rolled back for you.</summary>
struct Clinic : IProcess<Signal>
{
    Line<long> arrivalTimes;
    bool isBusy;

    public void Handle(in Signal message, ref Context<Signal> sim)
    {
        if (message == Signal.Arrives) arrivalTimes.Add(sim.Now, ref sim);
        else isBusy = false;
        if (isBusy || arrivalTimes.Count == 0) return;

        var model = sim.Model<Clinics>();
        long wait = sim.Now - arrivalTimes.TakeFirst(ref sim);
        sim.Observe(model.Waits, wait);
        sim.Digest(wait);
        sim.Send(sim.Self, after: sim.Random.Sample(model.Treatment), Signal.Treated);
        isBusy = true;
    }
}
