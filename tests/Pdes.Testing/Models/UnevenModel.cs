using System.Runtime.CompilerServices;

namespace Pdes.Testing.Models;

/// <summary>
/// PHOLD whose load need not be even. Its balls stay among the <c>busy</c> LPs of a window, which goes through all ids
/// in the time <c>lap</c>. With <c>growth</c>, they start on LP 0 alone and multiply until there are as many.
/// </summary>
sealed class UnevenModel : Model<int>
{
    const double RemoteShare = 0.25;

    // A rank whose process has this variable does each event's work so many times, as a slower host would seem to.
    static readonly int Slowness =
        int.TryParse(Environment.GetEnvironmentVariable("SLOWNESS"), out int times) ? times : 1;

    readonly int lps, busy, ballsPerLp, work;
    readonly double lap;
    readonly bool grows;
    readonly Duration delay;
    readonly Tally events;
    double lpsPerTick;

    public UnevenModel(ScenarioKeys keys)
    {
        lps = (int)keys.Whole("lps", 1, 10_000_000, fallback: 16_384);
        busy = (int)keys.Whole("busy", 1, lps, fallback: lps);
        ballsPerLp = (int)keys.Whole("events_per_lp", 1, 1000, fallback: 4);
        work = Slowness * (int)keys.Whole("work", 0, 1_000_000, fallback: 0);
        lap = keys.Time("lap", fallback: 0);
        grows = keys.Flag("growth", fallback: false);
        delay = keys.Define("delay", Distribution.Exponential(1, min: 0.1));
        events = NewTally();
    }

    protected internal override void Prepare(ScenarioKeys keys) =>
        lpsPerTick = lap > 0 ? (double)lps / Time.ToTicks(lap) : 0;

    protected override void Build(Layout<int> layout)
    {
        ProcessRange all = layout.Add(lps, _ => new Bouncer());
        layout.Connect(all, all, delay.MinTicks);
    }

    protected internal override void Summarize(Report report) => report.Count("events", events);

    struct Bouncer : IProcess<int>
    {
        long hits;

        public readonly void Start(ref Context<int> sim)
        {
            var model = sim.Model<UnevenModel>();
            if (model.grows && sim.Self == 0) sim.Send(sim.Self, 1, model.busy * model.ballsPerLp);
            for (int ball = 0; ball < model.ballsPerLp && sim.Self < model.busy && !model.grows; ball++)
                sim.Send(sim.Self, sim.Random.Sample(model.delay), 1);
        }

        /// <param name="message">The balls that this one will become.</param>
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Handle(in int message, ref Context<int> sim)
        {
            var model = sim.Model<UnevenModel>();
            sim.Digest(hits);
            hits++;
            sim.Add(model.events, 1);
            Toil(model.work);

            int first = (int)(sim.Now * model.lpsPerTick % model.lps);
            bool isLeftBehind = (sim.Self - first + model.lps) % model.lps >= model.busy;
            bool stays = !isLeftBehind && message == 1 && sim.Random.NextDouble() >= RemoteShare;
            int to = stays ? sim.Self : (first + sim.Random.Next(model.busy)) % model.lps;
            sim.Send(to, sim.Random.Sample(model.delay), message - message / 2);
            if (message > 1) sim.Send(sim.Self, sim.Random.Sample(model.delay), message / 2);
        }

        [MethodImpl(MethodImplOptions.NoInlining)]
        static ulong Toil(int steps)
        {
            ulong value = 1;
            for (int step = 0; step < steps; step++) value = value * 6364136223846793005 + (value >> 32);
            return value;
        }
    }
}
