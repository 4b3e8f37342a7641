using Pdes.TimeParallel;

namespace Pdes.Models.Atm;

/// <summary>An ATM switch as LPs: bursty sources feed one finite buffer with a constant service time.</summary>
abstract class SwitchModel : Model<Signal>
{
    public const int SwitchId = 0;
    const int MaxSources = 1_000_000;

    // Counting every cell for the distributions would halve the speed, so one span in so many is counted.
    protected const int SpansPerSample = 64, CellsPerSpan = 2048;

    readonly Duration service;
    readonly long buffer;
    readonly SourceGroup[] groups;
    (long Seed, OnOffSource[] Sources)? drawn;

    protected SwitchModel(ScenarioKeys keys)
    {
        service = keys.Define("service_time", Distribution.Constant(keys.PositiveTime("service_time")));
        buffer = keys.Whole("buffer", 1, 1_000_000_000_000);
        Interval = keys.Has("interval") ? keys.PositiveTime("interval") : null;
        UsesPackets = keys.Flag("packets", fallback: true);
        groups = [.. keys.Tables("sources").Select((table, index) => new SourceGroup(table, index, MaxSources))];
        SourceGroup.CheckNames(groups);
        if (groups.Sum(group => (long)group.Count) > MaxSources)
            keys.Reject("sources", $"at most {MaxSources} sources are allowed in all");

        Cells = NewTally();
        Lost = NewTally();
        Waited = NewTally();
        CarriedWork = NewTally();
        CarriedArea = NewTally();
        Backlogs = NewPlotHistogram();

        // Every tally goes into the digest, so a scenario must not have those of keys that it does not use.
        if (Array.Exists(groups, group => group.SendsPackets)) Packets = new(NewTally(), NewTally());
        TellsGroupsApart = Array.Exists(groups, group => group.Name is not null || group.Threshold is not null);
        if (TellsGroupsApart && groups.Length > ushort.MaxValue)
            keys.Reject("sources", $"at most {ushort.MaxValue} groups are allowed where any has a name or a threshold");
        foreach (SourceGroup group in TellsGroupsApart ? groups : []) group.Losses = new(NewTally(), NewTally());
    }

    public Tally Cells { get; }

    public Tally Lost { get; }

    public Tally Waited { get; }

    /// <summary>The backlog at the start of the measured time, less that at its end.</summary>
    public Tally CarriedWork { get; }

    /// <summary>The same for the time that cells in the buffer have yet to spend there.</summary>
    public Tally CarriedArea { get; }

    /// <summary>The backlog that cells find, in the spans of time that are sampled.</summary>
    public Histogram Backlogs { get; }

    /// <summary>Null if no source sends any.</summary>
    public LossAccount? Packets { get; }

    public SourceGroup[] Groups => groups;

    /// <summary>Whether each group has its own losses.</summary>
    public bool TellsGroupsApart { get; }

    public long BufferCells => buffer;

    public int MostCellsAtOnce => groups.Max(group => group.MostCellsAtOnce);

    public bool ReplaysAllArrivals => Array.TrueForAll(groups, group => group.IsReplayed);

    public CellBuffer Buffer { get; private set; }

    /// <summary>How far ahead of the switch the source LPs work.</summary>
    public long Lead { get; private set; }

    /// <summary>Made again for each replication, which has a seed of its own.</summary>
    public IReadOnlyList<OnOffSource> Sources
    {
        get
        {
            if (drawn?.Seed != Seed) drawn = (Seed, MakeSources());
            return drawn.Value.Sources;
        }
    }

    protected double? Interval { get; }

    protected bool UsesPackets { get; }

    protected SourceGroup[] GroupOfSource { get; private set; } = [];

    protected int SpanBits { get; private set; }

    [MethodImpl(AggressiveInlining)]
    public SourceGroup GroupOf(int source) => GroupOfSource[source];

    [MethodImpl(AggressiveInlining)]
    public bool IsSampled(long time) => (time >> SpanBits) % SpansPerSample == 0;

    protected override void Prepare(ScenarioKeys keys)
    {
        if ((double)buffer * service.MinTicks >= TimeScale.MaxTicks)
            keys.Reject("buffer", "a full buffer is too many ticks of work. Set a larger tick or a smaller buffer");
        Buffer = new(service.MinTicks, (buffer - 1) * service.MinTicks);
        foreach (SourceGroup group in groups)
            group.Buffer = Buffer with { Room = (Math.Min(buffer, group.Threshold ?? buffer) - 1) * Buffer.Service };
        GroupOfSource = [.. groups.SelectMany(group => Enumerable.Repeat(group, group.Count))];

        double cellsPerTick = Sources.Sum(source => source.Rate);

        // A measured trace is not alike throughout, so all of it is counted.
        double ticksPerSpan = ReplaysAllArrivals ? TimeScale.MaxTicks : CellsPerSpan / cellsPerTick;
        SpanBits = (int)long.Log2((long)Math.Clamp(ticksPerSpan, 1, TimeScale.MaxTicks));

        // Long enough for each source to send a few dozen cells whenever it wakes.
        int cellsPerLead = Math.Max(2048, 32 * Sources.Count);
        Lead = (long)Math.Clamp(cellsPerLead / cellsPerTick, 1, TimeScale.MaxTicks / 4);
    }

    protected override void Build(Layout<Signal> layout)
    {
        layout.Add(1, _ => new SwitchProcess());
        AddSources(layout);
        layout.Connect(new ProcessRange(SwitchId + 1, Sources.Count), SwitchId, Lead);
    }

    protected abstract void AddSources(Layout<Signal> layout);

    protected override void Summarize(Report report) => AtmMetrics.Summarize(report, this);

    OnOffSource[] MakeSources() =>
    [
        .. groups.SelectMany(group => Enumerable.Range(0, group.Count), (group, copy) => (Group: group, Copy: copy))
            .Select((source, index) => source.Group.Source(this, index, source.Copy)),
    ];
}
