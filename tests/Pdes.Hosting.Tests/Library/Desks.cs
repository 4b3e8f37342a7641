namespace Pdes.Hosting.Tests.Library;

enum Call { Arrives, Served, Closes, Hurries, Strays, Breaks }

/// <summary>A door, a desk and an exit, all with constant times, so that every run can be traced by hand.</summary>
sealed class Desks(ScenarioKeys keys) : Model<Call>
{
    public const int Exit = 2, Walk = 2, Patience = 20;

    public readonly Duration Gap = keys.Duration("gap", fallback: 3), Service = keys.Duration("service");
    public readonly string Greeting = keys.Text("greeting", fallback: "next");
    public readonly bool Talks = keys.Flag("talks", fallback: false);

    public static Simulator Simulator { get; } = new Simulator().AddModels(Runs.Models).AddModel("desks", Create);

    public static ScenarioSource Scenario { get; } = ScenarioSource.OfModel("desks").With("service", 5);

    public SampleTally Waits { get; private set; }

    public Tally Left { get; private set; }

    public static Desks Create(ScenarioKeys keys)
    {
        var model = new Desks(keys);
        model.Waits = model.NewSampleTally();
        model.Left = model.NewTally();
        return model;
    }

    protected override void Build(Layout<Call> layout)
    {
        ProcessRange door = layout.Add(1, _ => new Door());
        ProcessRange desk = layout.Add(1, _ => new Desk());
        ProcessRange exit = layout.Add(1, _ => new Outside());
        layout.Connect(door, desk, Walk);
        layout.Connect(desk, exit, Walk);
    }

    protected internal override void Summarize(Report report)
    {
        report.Add("mean_wait", (report[Waits.Sum] * Time.Tick).Per(report[Waits.Count]));
        report.Count("served", Waits.Count);
        report.Plot("line", "x", [(1, 2.5), (2, 3.5)]);
    }

    public readonly struct Door : IProcess<Call>
    {
        public void Start(ref Context<Call> sim) => Handle(Call.Arrives, ref sim);

        public void Handle(in Call message, ref Context<Call> sim)
        {
            sim.Send(1, Walk, Call.Arrives);
            sim.Send(sim.Self, sim.Random.Sample(sim.Model<Desks>().Gap), Call.Arrives);
        }
    }

    readonly struct Outside : IProcess<Call>
    {
        public void Handle(in Call message, ref Context<Call> sim) => sim.Digest(sim.Now);
    }
}

struct Desk : IProcess<Call>
{
    public Line<long> Waiting;
    public Timer<Call> Closing;
    public bool IsBusy, IsClosed;

    public void Start(ref Context<Call> sim) => Closing.Set(Desks.Patience, Call.Closes, ref sim);

    public void Handle(in Call message, ref Context<Call> sim)
    {
        switch (message)
        {
            case Call.Arrives:
                Waiting.Add(sim.Now, ref sim);
                Closing.Set(Desks.Patience, Call.Closes, ref sim);
                break;
            case Call.Served:
                IsBusy = false;
                sim.Send(Desks.Exit, Desks.Walk, Call.Arrives);
                break;
            case Call.Closes: IsClosed = true; break;
            case Call.Hurries: sim.Send(Desks.Exit, Desks.Walk - 1, Call.Arrives); break;
            case Call.Strays: sim.Send(0, Desks.Walk, Call.Arrives); break;
            case Call.Breaks: throw new FormatException("the desk broke");
        }

        if (IsBusy || Waiting.Count == 0) return;
        var model = sim.Model<Desks>();
        sim.Observe(model.Waits, sim.Now - Waiting.TakeFirst(ref sim));
        sim.Send(sim.Self, sim.Random.Sample(model.Service), Call.Served);
        if (model.Talks) sim.Print(model.Greeting);
        IsBusy = true;
    }

    public readonly void Finish(ref Context<Call> sim) => sim.Add(sim.Model<Desks>().Left, Waiting.Count);
}
