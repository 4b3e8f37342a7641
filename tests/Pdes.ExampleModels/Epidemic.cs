using Pdes.Modeling;

enum Stage : byte { Exposure, Recovery }

record struct News(Stage Stage, int? From = null);

record struct PersonRow(int Person, int Degree, int? Infector, Ticks? InfectedAt, Ticks? RecoveredAt);

/// <summary>An SIR epidemic on a contact graph, with one LP a person.</summary>
sealed class Epidemic : Model<News>
{
    public readonly Graph Contacts;
    public readonly int Seeds;
    public readonly Duration Contact, Illness;
    public readonly Tally Infections;
    public readonly LevelTally Susceptible, Infected, Recovered;
    public readonly RecordTable<PersonRow> People;

    public Epidemic(ScenarioKeys keys)
    {
        Contacts = keys.Graph("edges");
        Seeds = (int)keys.Whole("seeds", 1, 1_000_000);
        Contact = keys.Duration("contact");
        Illness = keys.Duration("illness");
        double step = keys.PositiveTime("step");
        Infections = NewTally();
        Susceptible = NewLevelTally(step);
        Infected = NewLevelTally(step);
        Recovered = NewLevelTally(step);
        People = NewRecordTable<PersonRow>("people");
    }

    protected override void Build(Layout<News> layout) =>
        layout.ConnectGraph(layout.Add(Contacts.NodeCount, _ => new Person()), Contacts, Contact.MinTicks);

    protected override void Summarize(Report report)
    {
        report.Count("infections", Infections);
        report.Add("peak", new(report.Curve(Infected).Max(point => point.Value)));
        report.Plot("people: S", "day", report.Curve(Susceptible));
        report.Plot("people: I", "day", report.Curve(Infected));
        report.Plot("people: R", "day", report.Curve(Recovered));
    }
}

struct Person : IProcess<News>
{
    int? infector;
    long? infectedAt, recoveredAt;

    public readonly void Start(ref Context<News> sim)
    {
        var model = sim.Model<Epidemic>();
        sim.Change(model.Susceptible, 1);
        if (sim.Self >= sim.ProcessCount - model.Seeds) sim.Send(sim.Self, after: 0, new(Stage.Exposure));
    }

    public void Handle(in News message, ref Context<News> sim)
    {
        var model = sim.Model<Epidemic>();
        if (message.Stage == Stage.Recovery)
        {
            recoveredAt = sim.Now;
            sim.Change(model.Infected, -1);
            sim.Change(model.Recovered, 1);
        }
        else if (infectedAt is null)
        {
            infector = message.From;
            FallIll(model, ref sim);
        }
    }

    public readonly void Finish(ref Context<News> sim)
    {
        var model = sim.Model<Epidemic>();
        sim.Record(model.People, new(sim.Self, model.Contacts.Degree(sim.Self), infector, infectedAt, recoveredAt));
    }

    void FallIll(Epidemic model, ref Context<News> sim)
    {
        infectedAt = sim.Now;
        sim.Add(model.Infections, 1);
        sim.Change(model.Susceptible, -1);
        sim.Change(model.Infected, 1);
        long illness = sim.Random.Sample(model.Illness);
        sim.Send(sim.Self, illness, new(Stage.Recovery));
        foreach (int other in model.Contacts.Neighbours(sim.Self))
        {
            long contact = sim.Random.Sample(model.Contact);
            if (contact < illness) sim.Send(other, contact, new(Stage.Exposure, sim.Self));
        }
    }
}
