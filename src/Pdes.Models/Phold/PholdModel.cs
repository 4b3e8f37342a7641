namespace Pdes.Models.Phold;

/// <summary>The standard kernel benchmark: a fixed number of balls bounce between LPs.</summary>
sealed class PholdModel : Model<PholdModel.Ball>
{
    readonly int lps, ballsPerLp;
    readonly double remote;
    readonly Duration delay;
    readonly Tally events;

    public PholdModel(ScenarioKeys keys)
    {
        lps = (int)keys.Whole("lps", 1, 1_000_000_000);
        ballsPerLp = (int)keys.Whole("events_per_lp", 0, 100_000_000);
        remote = keys.Number("remote", 0, 1);
        delay = keys.Has("delay") ? keys.Duration("delay") : ShiftedExponential(keys);
        events = NewTally();
    }

    protected override void Build(Layout<Ball> layout)
    {
        ProcessRange all = layout.Add(lps, _ => new Bouncer());
        layout.Connect(all, all, delay.MinTicks);
        layout.ExpectEvents((long)lps * ballsPerLp);
    }

    protected override void Summarize(Report report) => report.Count("events", events);

    static Duration ShiftedExponential(ScenarioKeys keys)
    {
        double mean = keys.PositiveTime("mean");
        return keys.Define("mean", Distribution.Exponential(mean, min: keys.Time("lookahead", 0, mean)));
    }

    internal struct Ball;

    struct Bouncer : IProcess<Ball>
    {
        long hits;

        public readonly void Start(ref Context<Ball> sim)
        {
            var model = sim.Model<PholdModel>();
            for (int ball = 0; ball < model.ballsPerLp; ball++)
                sim.Send(sim.Self, sim.Random.Sample(model.delay), default);
        }

        [MethodImpl(AggressiveInlining)]
        public void Handle(in Ball ball, ref Context<Ball> sim)
        {
            var model = sim.Model<PholdModel>();
            sim.Digest(hits);
            hits++;
            sim.Add(model.events, 1);
            int to = sim.Random.NextDouble() < model.remote ? sim.Random.Next(sim.ProcessCount) : sim.Self;
            sim.Send(to, sim.Random.Sample(model.delay), ball);
        }
    }
}
