namespace Pdes.Engines.Segments;

/// <summary>Wang and Abrams's method: segments that begin and end at states which recur.</summary>
sealed class RecurrentStateProtocol() : SegmentProtocol("recurrent-state")
{
    /// <summary>How many states to match; null for the fewest that recur often enough.</summary>
    public int? MatchingStates { get; init; }

    /// <summary>False only in a run begun by release 0.1.0, which must go on with the states that it matched.</summary>
    public bool MayRegenerate { get; init; } = true;

    public override WarmupUse WarmupUse => WarmupUse.Never;

    public override string? Obstacle(RunSubject subject)
    {
        if (base.Obstacle(subject) is { } general) return general;
        if (subject.Model.Restriction is { } restricted) return $"cannot take {restricted.Feature}";
        if (subject.Model is IRecurrentModel { Places.Count: > 0 }) return null;
        return "needs a model with a state that recurs, such as a small queueing network";
    }

    public override void WriteOptions(ref MessagePackWriter writer)
    {
        writer.Write(Segments ?? 0);
        writer.Write(MatchingStates ?? 0);
        writer.Write(MayRegenerate);
    }

    public override Protocol ReadOptions(ref MessagePackReader reader) => new RecurrentStateProtocol
    {
        Segments = ReadCount(ref reader),
        MatchingStates = ReadCount(ref reader),
        MayRegenerate = reader.ReadBoolean(),
    };

    protected override SegmentPlan Cut(Model model, ITransport world)
    {
        // A few long segments are cut again at recurrences, which makes independent groups of cycles for the interval.
        long asked = Segments ?? DefaultSegments;
        long cutsOfEach = (Ledger.MaxBatches + asked - 1) / asked;
        var cutting = Cutting.Shared(model, asked * cutsOfEach);
        var matching = Matching.Find((IRecurrentModel)model, model.Seed, cutting.QuotaOf(0), this, world);
        return new(this, model, world, cutting) { Matching = matching, MayBeBiased = !matching.IsExact };
    }
}
