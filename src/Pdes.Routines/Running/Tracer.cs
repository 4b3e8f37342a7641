namespace Pdes.Routines;

enum TraceEvent : byte
{
    Starts,
    Ends,
    Calls,
    Returns,
    Holds,
    Waits,
    GoesOn,
    GivesUp,
    TimesOut,
    Takes,
    GivesBack,
    Preempted,
    Gets,
    Puts,
    Fires,
    Interrupted,
    Cancelled,
    Leaves,
    Arrives,
    Resized,
}

/// <param name="Branch">0 for the entity itself, and from 1 for the parts of its FirstOf or AllOf.</param>
/// <param name="Level">What the part then holds, or has in use.</param>
record struct TraceRow(
    Ticks Time, Label Site, long? Entity, int Branch, Label Routine, TraceEvent Event, Label Part, double? Amount,
    double? Level, int? Waiting);

/// <summary>The part of a run that a scenario wants traced.</summary>
sealed record TraceCut(long? Entity, int? Site, double From, double To)
{
    const string Key = "traced";

    /// <summary>Null if it wants none.</summary>
    public static TraceCut? Read(ScenarioKeys keys, Sites sites)
    {
        bool isPlain = keys.Has(Key) && !keys.HasTable(Key);
        if (isPlain) return keys.Flag(Key, fallback: true) ? new(null, null, 0, double.MaxValue) : null;
        ScenarioKeys table = keys.Table(Key);
        double from = table.Has("from") ? table.Time("from") : 0;
        return new(
            table.Has("entity") ? table.Whole("entity", 1, long.MaxValue) : null,
            table.Has("site") ? SiteIn(table, sites) : null,
            from,
            table.Has("to") ? table.Time("to", min: from) : double.MaxValue);
    }

    static int SiteIn(ScenarioKeys table, Sites sites) =>
        sites.Names is [] ? (int)table.Whole("site", 0, sites.Count - 1) : table.Choice("site", sites.Names);
}

/// <summary>Writes a row of records for each thing that happens to an entity or a part.</summary>
/// <param name="routines">By their indices in the repertoire.</param>
sealed class Tracer(TraceCut cut, RecordTable<TraceRow> table, Label[] routines, Label[] sites)
{
    /// <param name="strand">0 for what no entity has done.</param>
    [MethodImpl(NoInlining)]
    public void Write(ref Scene scene, TraceEvent what, int strand, Part? part, double? amount)
    {
        double now = scene.Stage.TimeOf(scene.Now);
        if (now < cut.From || now > cut.To || (cut.Site ?? scene.SiteIndex) != scene.SiteIndex) return;
        var row = new TraceRow { Time = scene.Now, Site = sites[scene.SiteIndex], Event = what, Amount = amount };
        if (strand != 0)
        {
            ref readonly Strand doer = ref scene.Memory.Read<Strand>(strand);
            row.Entity = doer.EntityNumber;
            row.Branch = doer.Head.Detail;
            int call = Stack.CallOf(ref scene, strand);
            if (call != 0) row.Routine = routines[scene.Memory.Read<NodeHead>(call).Detail];
        }

        if (cut.Entity is not null && cut.Entity != row.Entity) return;
        row.Part = part?.Label ?? default;
        if (what == TraceEvent.Leaves) row = row with { Part = sites[(int)amount!], Amount = null };
        (row.Level, row.Waiting) = part?.Gauge(ref scene) ?? default;
        scene.Memory.Sim.Record(table, row);
    }
}
