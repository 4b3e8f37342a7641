namespace Pdes.Contract;

/// <summary>The form of a run's state. A checkpoint resumes under any protocol with the same form.</summary>
/// <param name="Name">Checkpoints hold it.</param>
sealed record StateForm(string Name);

/// <summary>How often a run begins with the scenario's warm-up.</summary>
enum WarmupUse
{
    Never,
    Once,
    Often,
}

/// <summary>
/// A way to run a model. It says when it applies, what state it keeps and what it reports, and plans a run.
/// Options that are its own are properties of its class.
/// </summary>
abstract class Protocol(string name)
{
    /// <summary>As users type it.</summary>
    public string Name => name;

    /// <summary>As checkpoints hold it. It tells apart the variants that users know by one name.</summary>
    public virtual string StoredName => name;

    public abstract StateForm State { get; }

    /// <summary>Whether it follows one sample path through model time, rather than joining segments.</summary>
    public virtual bool IsExact => true;

    public virtual WarmupUse WarmupUse => WarmupUse.Once;

    /// <summary>Whether it repeats a span of fixed length, so that no steady state is sought.</summary>
    public virtual bool RepeatsWholeRuns => false;

    /// <summary>What keeps it from running the model, as words that follow its name; null if nothing does.</summary>
    public virtual string? Obstacle(RunSubject subject)
    {
        if (subject.Model is RealizationModel) return "needs a model of events in time";
        if (IsExact && subject.Model.Settings.EndArrivals is not null) return "needs 'end' in place of 'end_arrivals'";
        return null;
    }

    /// <summary>Why <c>auto</c> should take it for this model without a trial; null if it should not.</summary>
    public virtual string? Claim(Model model) => null;

    /// <summary>Collective. Every rank gets the same plan.</summary>
    public abstract RunPlan Plan(RunSubject subject, RunOptions options, ITransport world);

    /// <summary>A line on what it spent to keep the ranks in step; empty if it has nothing to say.</summary>
    public virtual string Overheads(Figures figures, Findings? findings) => "";

    public virtual void WriteOptions(ref MessagePackWriter writer)
    {
    }

    /// <summary>This protocol with the options that <see cref="WriteOptions"/> wrote.</summary>
    public virtual Protocol ReadOptions(ref MessagePackReader reader) => this;

    public sealed override string ToString() => name;
}
