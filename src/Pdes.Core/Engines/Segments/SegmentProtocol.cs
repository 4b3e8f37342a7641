namespace Pdes.Engines.Segments;

/// <summary>A protocol that joins independent segments, each of which one rank runs alone.</summary>
abstract class SegmentProtocol(string name) : Protocol(name)
{
    public const int DefaultSegments = 100;

    /// <summary>How many share the run; null for the default.</summary>
    public int? Segments { get; init; }

    public sealed override StateForm State { get; } = new("Segments");

    public sealed override bool IsExact => false;

    public sealed override RunPlan Plan(RunSubject subject, RunOptions options, ITransport world)
    {
        if (subject.Model.Settings.HasTraces && !RepeatsWholeRuns)
        {
            throw AgreedFailureException.BadInput(
                "Every segment would replay the start of the trace. Use an exact protocol, or --repeat.");
        }

        return Cut(subject.Model, world);
    }

    public sealed override string Overheads(Figures figures, Findings? findings) =>
        $"segments: {Numerals.Count(figures[SegmentEngine.Segments])}";

    protected static int? ReadCount(ref MessagePackReader reader) =>
        reader.ReadInt32() is > 0 and var count ? count : null;

    /// <summary>Collective.</summary>
    protected abstract SegmentPlan Cut(Model model, ITransport world);
}
