namespace Pdes.Contract;

/// <summary>The counts that describe how a run went. In snake case, these are the names in a result's <c>engine</c>.</summary>
enum Figure
{
    Events,
    NullMessages,
    Rollbacks,
    Lps,
    RemoteEvents,
    Batches,
    Windows,
    Meetings,
    NullRequests,
    RolledBackEvents,
    LongestRollback,
    Stragglers,
    CascadedRollbacks,
    AntiMessages,
    GvtRounds,
    Preemptions,
    GuardEvents,
    Segments,
    Intervals,
    RelaxationPasses,
    MaxRelaxationPasses,
    RepeatedCells,
    FinalAtOnce,
    AbsorbedByIdleTime,
}

/// <summary>One rank's counts, or those of all ranks together. A figure exists once it has been set.</summary>
sealed class Figures
{
    static readonly int Count = Enum.GetValuesAsUnderlyingType<Figure>().Length;

    readonly long[] values = new long[Count];
    readonly bool[] exists = new bool[Count];

    public Figures() => this[Figure.Events] = this[Figure.NullMessages] = this[Figure.Rollbacks] = 0;

    public long this[Figure figure]
    {
        get => values[(int)figure];
        set => (values[(int)figure], exists[(int)figure]) = (value, true);
    }

    /// <summary>The share of the events run that were not undone.</summary>
    public double Efficiency => this[Figure.Events] == 0 ? 1 : (double)this[Figure.Events] / (this[Figure.Events] + this[Figure.RolledBackEvents]);

    public double MeanRollbackLength => (double)this[Figure.RolledBackEvents] / Math.Max(1, this[Figure.Rollbacks]);

    public IEnumerable<Figure> Present
    {
        get
        {
            for (int index = 0; index < Count; index++)
                if (exists[index]) yield return (Figure)index;
        }
    }

    public static Figures Combine(IEnumerable<Figures> ranks)
    {
        var all = new Figures();
        foreach (Figures rank in ranks)
        {
            foreach (Figure figure in rank.Present)
                all[figure] = IsLargestOfRanks(figure) ? Math.Max(all[figure], rank[figure]) : all[figure] + rank[figure];
        }

        return all;
    }

    static bool IsLargestOfRanks(Figure figure) =>
        figure is Figure.Windows or Figure.Meetings or Figure.Intervals or Figure.RelaxationPasses or Figure.MaxRelaxationPasses
            or Figure.GvtRounds or Figure.LongestRollback;
}
