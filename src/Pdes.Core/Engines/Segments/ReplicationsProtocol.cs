namespace Pdes.Engines.Segments;

/// <summary>Segments that each begin as the scenario does, from a seed of their own.</summary>
sealed class ReplicationsProtocol() : SegmentProtocol("replications")
{
    /// <summary>If given, so many whole runs are made, in place of segments that share one.</summary>
    public int? Repeat { get; init; }

    public override WarmupUse WarmupUse => WarmupUse.Often;

    public override bool RepeatsWholeRuns => Repeat is not null;

    public override string? Obstacle(RunSubject subject) =>
        subject.Model.Restriction is { Clock: { } clock } && !RepeatsWholeRuns
            ? $"cannot take {clock}, as every segment would begin at the same time of day; --repeat makes whole runs"
            : null;

    public override string? Claim(Model model) =>
        model is RealizationModel ? "the model's realizations are independent" : null;

    public override void WriteOptions(ref MessagePackWriter writer)
    {
        writer.Write(Segments ?? 0);
        writer.Write(Repeat ?? 0);
    }

    public override Protocol ReadOptions(ref MessagePackReader reader) =>
        new ReplicationsProtocol { Segments = ReadCount(ref reader), Repeat = ReadCount(ref reader) };

    protected override SegmentPlan Cut(Model model, ITransport world)
    {
        if (model is RealizationModel { Realizations: var each })
            return new(this, model, world, Cutting.Whole(model, (long)each * (Repeat ?? 1))) { Repeats = Repeat };
        if (Repeat is { } repeats) return new(this, model, world, Cutting.Whole(model, repeats)) { Repeats = repeats };
        return new(this, model, world, Cutting.Shared(model, Segments ?? DefaultSegments)) { MayBeBiased = true };
    }
}
