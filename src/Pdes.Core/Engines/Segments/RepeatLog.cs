namespace Pdes.Engines.Segments;

/// <summary>The metrics of each whole run by itself, for as many of the first runs as fit.</summary>
sealed class RepeatLog(SegmentPlan plan)
{
    const int MostValues = 10_000_000;

    readonly string[] names = [.. Report.Empty(plan.Model).Metrics.Select(metric => metric.Name)];
    readonly List<RepeatRow> own = [];

    public void Add(long index, Segment segment)
    {
        if (index * names.Length >= MostValues) return;
        Ledger ledger = plan.NewLedger();
        ledger.AbsorbAsBatch(segment.Ledger, number: 0, segment.Ticks);
        Dictionary<string, double?> values = Report.Bare(plan.Model, ledger, ledger.SegmentTicks).Metrics
            .ToDictionary(metric => metric.Name, metric => metric.Estimate.Value);
        own.Add(new(index, Array.ConvertAll(names, name => values.GetValueOrDefault(name) ?? double.NaN)));
    }

    /// <summary>Collective. Only rank 0 gets the rows.</summary>
    public RepeatTable Gather(ITransport transport)
    {
        IEnumerable<double> flat = own.SelectMany(row => row.Values.Prepend(row.Run));
        IEnumerable<RepeatRow> all = transport.Gather(MemoryMarshal.AsBytes<double>([.. flat]).ToArray())
            .SelectMany(bytes => MemoryMarshal.Cast<byte, double>(bytes).ToArray().Chunk(1 + names.Length))
            .Select(row => new RepeatRow((long)row[0], row[1..]));
        return new(names, [.. all.OrderBy(row => row.Run)]);
    }
}
