using Pdes.TimeParallel;

namespace Pdes.Models.Atm;

/// <summary>One <c>[[sources]]</c> table: some sources with the same laws.</summary>
sealed class SourceGroup
{
    const uint StreamsPerSource = 3;
    const int UsualCellSize = 48;

    readonly ScenarioKeys written;

    // 0 if the group sends single cells.
    readonly uint cellSize;

    public SourceGroup(ScenarioKeys keys, int index, int maxCount)
    {
        written = keys;
        Index = index;
        Name = keys.Has("name") ? keys.Name() : null;
        Threshold = keys.Has("threshold") ? keys.Whole("threshold", 1, long.MaxValue) : null;
        Count = (int)keys.Whole("count", 1, maxCount, fallback: 1);
        if (keys.Has("trace"))
        {
            ScenarioKeys table = keys.Table("trace");
            bool hasSizes = table.Has("size") || table.Has("cell_size");
            if (hasSizes) cellSize = (uint)table.Whole("cell_size", 1, int.MaxValue, fallback: UsualCellSize);
            Trace =
                table.AsRecording(RecordingColumns.Fit | (hasSizes ? RecordingColumns.Size : RecordingColumns.None));
            Gap = Fit?.Gap;
            string[] laws = ["gap", "on", "off"];
            foreach (string law in laws.Where(keys.Has))
                keys.Reject(law, "does not go with 'trace', which gives every arrival");
            return;
        }

        if (keys.Has("off")) Bursts = (keys.Recurring("on"), keys.Duration("off"));
        else if (keys.Has("on")) _ = keys.Duration("on"); // With no off periods, their length makes no difference.
        Gap = keys.Recurring("gap");
    }

    public int Index { get; }

    public string? Name { get; }

    /// <summary>Its cells are accepted only while the buffer holds fewer; null for no limit of its own.</summary>
    public long? Threshold { get; }

    /// <summary>The buffer as far as this group may fill it.</summary>
    public CellBuffer Buffer { get; set; }

    /// <summary>Null unless the model tells groups apart.</summary>
    public LossAccount? Losses { get; set; }

    public int Count { get; }

    /// <summary>Null for a replay. That of a fitted source has only the mean.</summary>
    public Duration? Gap { get; }

    public (Duration On, Duration Off)? Bursts { get; }

    public bool IsReplayed => Gap is null;

    public FittedSource? Fit => Trace?.Fit;

    /// <summary>In an arrival. That of a long replay is found from its first rows.</summary>
    public double MeanCells => !SendsPackets ? 1
        : Fit?.Mean(row => CellsIn(Fit.SizeOf(row)))
            ?? Enumerable.Range(0, (int)Math.Min(Trace!.Count, 100_000)).Average(row => CellsIn(Trace.SizeOf(row)));

    public Recording? Trace { get; }

    public bool SendsPackets => cellSize > 0;

    public int MostCellsAtOnce => SendsPackets ? CellsIn(Trace!.LargestSize!.Value) : 1;

    public static void CheckNames(SourceGroup[] groups)
    {
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        foreach (SourceGroup group in groups)
        {
            if (group.Name is not { } name) continue;
            if (!taken.Add(name)) group.written.Reject("name", $"there is already a group named '{name}'");
        }
    }

    /// <summary>What a source of this group sends as its <paramref name="index"/>th arrival, from 0.</summary>
    [MethodImpl(AggressiveInlining)]
    public Signal Arrival(long index) => ArrivalOf(SendsPackets ? Trace!.SizeOf(index) : 0);

    [MethodImpl(AggressiveInlining)]
    public Signal ArrivalOf(int bytes) => SendsPackets
        ? new(SignalKind.Packet, (ushort)Index, CellsIn(bytes))
        : new(SignalKind.Cell, (ushort)Index);

    public RandomStream PairedStream(Model model, int copy) => model.StreamNamed(Name ?? $"\n{Index}").For(copy);

    /// <param name="index">Among the sources of all groups.</param>
    /// <param name="copy">Among those of this group. Paired streams go by that.</param>
    public OnOffSource Source(Model model, int index, int copy)
    {
        if (Gap is not { } gap) return new(new RandomSequence(Trace!));
        return Bursts is var (on, off) ? new(Draws(gap, 0), Draws(on, 1), Draws(off, 2)) : new(Draws(gap, 0));

        RandomSequence Draws(Duration duration, uint stream) => new(duration, model.IsPaired
            ? PairedStream(model, copy).For(stream)
            : new RandomStream(model.Seed, StreamsPerSource * (uint)index + stream));
    }

    [MethodImpl(AggressiveInlining)]
    public int CellsIn(int bytes) => SendsPackets ? (int)(((uint)bytes + cellSize - 1) / cellSize) : 1;
}
