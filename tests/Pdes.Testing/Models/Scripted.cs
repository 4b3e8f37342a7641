namespace Pdes.Testing.Models;

delegate void StartScript(ref Context<long> sim, Scripted model);

delegate void HandleScript(long message, ref long state, ref Context<long> sim, Scripted model);

/// <summary>
/// A small model that a test writes in place. Every LP has one number of state and is linked to every other.
/// </summary>
sealed class Scripted : Model<long>
{
    public Scripted() => (Total, Samples) = (NewTally(), NewSampleTally());

    public required int Count { get; init; }

    /// <summary>Null for no links.</summary>
    public long? Lookahead { get; init; } = 1;

    public StartScript? Start { get; init; }

    public HandleScript? Handle { get; init; }

    public StartScript? Finish { get; init; }

    /// <summary>Makes the links, in place of those between all LPs.</summary>
    public Action<Layout<long>>? Links { get; init; }

    /// <summary>Null if no LP may stop the run.</summary>
    public long? StopNotice { get; init; }

    public Tally Total { get; }

    public SampleTally Samples { get; }

    protected override void Build(Layout<long> layout)
    {
        ProcessRange all = layout.Add(Count, _ => new Actor());
        if (StopNotice is { } notice) layout.AllowStop(notice);
        if (Links is not null) Links(layout);
        else if (Lookahead is { } lookahead) layout.Connect(all, all, lookahead);
    }

    protected internal override void Summarize(Report report)
    {
        report.Count("total", Total);
        report.Add("mean", report[Samples.Sum].Per(report[Samples.Count]));
        report.Add("variance", new(report.Variance(Samples)));
    }

    struct Actor : IProcess<long>
    {
        long state;

        public readonly void Start(ref Context<long> sim) =>
            sim.Model<Scripted>().Start?.Invoke(ref sim, sim.Model<Scripted>());

        public void Handle(in long message, ref Context<long> sim) =>
            sim.Model<Scripted>().Handle?.Invoke(message, ref state, ref sim, sim.Model<Scripted>());

        public readonly void Finish(ref Context<long> sim) =>
            sim.Model<Scripted>().Finish?.Invoke(ref sim, sim.Model<Scripted>());
    }
}
