using Pdes.Engines.Segments;

namespace Pdes.Engines.Splitting;

/// <summary>
/// Villén-Altamirano's RESTART, for events too rare to wait for. Each segment is a main path, which is copied as it
/// nears the event.
/// </summary>
sealed class SplittingProtocol() : Protocol("splitting")
{
    /// <summary>If given, so many main paths each make the whole run, from its start.</summary>
    public int? Repeat { get; init; }

    public override StateForm State { get; } = new("Splitting");

    public override bool IsExact => false;

    /// <summary>In a steady state, the pilot finds the warm-up.</summary>
    public override WarmupUse WarmupUse => Repeat is null ? WarmupUse.Never : WarmupUse.Often;

    public override bool RepeatsWholeRuns => Repeat is not null;

    public override string? Obstacle(RunSubject subject)
    {
        if (base.Obstacle(subject) is { } general) return general;
        if (subject.Model.Restriction is { } restricted) return $"cannot take {restricted.Feature}";
        Model model = subject.Model;
        if (model.Settings.EndArrivals is not null) return "needs 'end' in place of 'end_arrivals'";
        if (model.Settings.HasTraces)
        {
            return "cannot split a trace, which has only one future. Replay it under an exact protocol, or add "
                + "fit = true to it, for an endless source that keeps its bursts";
        }

        if (model is ISplittableQueue) return null;
        const string NoEvent = "needs a rare event, such as the loss at a station with a capacity or at a full port";
        if (model is IRareEventModel { RareEvents: var events }) return events.Count > 0 ? null : NoEvent;
        if (!subject.Blueprint.With(typeof(ISplittableProcess<>)).Any())
            return "needs an LP that gives an importance, with ISplittableProcess";
        return subject.Blueprint.StopNotice is null ? null : "cannot run a model whose LPs may stop it";
    }

    public override RunPlan Plan(RunSubject subject, RunOptions options, ITransport world) =>
        SplittingPlan.Make(this, subject, options.PrecisionOf, world);

    public override string Overheads(Figures figures, Findings? findings) =>
        $"main paths: {Numerals.Count(figures[SegmentEngine.Segments])}";

    public override void WriteOptions(ref MessagePackWriter writer) => writer.Write(Repeat ?? 0);

    public override Protocol ReadOptions(ref MessagePackReader reader) =>
        new SplittingProtocol { Repeat = reader.ReadInt32() is > 0 and var repeat ? repeat : null };
}
